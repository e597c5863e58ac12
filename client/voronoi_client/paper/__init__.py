"""The paper's claims, each checked by play, and pictures of its strategies."""

from .checking import Claim, Finding, check
from .claims import CLAIMS
from .figures import pictures

__all__ = ["CLAIMS", "Claim", "Finding", "check", "pictures"]
