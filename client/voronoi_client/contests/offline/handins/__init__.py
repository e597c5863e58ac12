"""From a course site's download to bots that can run. Nothing here runs a student's code."""

from .downloads import is_download, read_download, read_hand_in
from .hand_in import HandIn

__all__ = ["HandIn", "is_download", "read_download", "read_hand_in"]
