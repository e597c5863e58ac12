"""The secret tokens of names, saved in the user's config folder where only they can read them.

There is one file for each server and name, with the token as its only line. A token is made and
saved before the name is claimed with it, so a lost connection can never lose a name.
"""

import hashlib
import os
import re
import secrets
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from urllib.parse import quote

from platformdirs import user_config_path

from voronoi_protocol.names import name_key
from voronoi_protocol.recordfiles import decode_text

from .addresses import Address
from .errors import BadSetting


class TokenFile:
    """The saved token of one name, with a copy for each of a server's failover addresses."""

    def __init__(self, addresses: Sequence[Address], name: str) -> None:
        chosen = os.environ.get("VORONOI_CONFIG_DIR")
        folder = Path(chosen).expanduser() if chosen else user_config_path("voronoi-game")
        self.paths = [folder / "tokens" / _file_name(address, name) for address in addresses]
        self.is_new = False
        """Whether `read_or_make` has just made the token."""

    def read(self) -> str | None:
        """Return the saved token, or None. An unreadable or malformed file raises `BadSetting`."""
        for path in self.paths:
            try:
                token = decode_text(path.read_bytes()).strip().removesuffix("\x1a").strip()
            except FileNotFoundError:
                continue
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", None) or "it is not text"
                raise BadSetting(f"Cannot read the token in {path}: {cause}.") from None
            if len(token.split()) != 1:
                raise BadSetting(f"{path} must hold a token and nothing else.")
            return token
        return None

    def read_or_make(self) -> str:
        """Return the saved token, after saving a new random one if there is none."""
        if token := self.read():
            return token
        self.is_new = self._write(self.paths[0], secrets.token_hex(20), replace=False)
        return self.read_or_make()  # which may be that of another process that got there first

    def save(self, token: str, *, replace: bool) -> None:
        """Save a token for every address. An existing file is overwritten only with `replace`."""
        for path in self.paths:
            if replace or not path.exists():
                self._write(path, token, replace=replace)

    def discard(self) -> None:
        """Delete every copy of the token."""
        for path in self.paths:
            path.unlink(missing_ok=True)

    def set_aside(self) -> Path | None:
        """Move the token to a `.deleted` file, and return its path, or None with no token.

        The name can then be claimed afresh, and the old token is not lost.
        """
        if not (token := self.read()):
            return None
        self._write(kept := self.paths[0].with_suffix(".deleted"), token, replace=True)
        self.discard()
        return kept

    def _write(self, path: Path, token: str, *, replace: bool) -> bool:
        """Write a token atomically to a private file. Return False if an existing one was kept."""
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
                draft.write(f"{token}\n")
                draft.flush()
                os.fsync(draft.fileno())
            try:
                (os.replace if replace else os.link)(draft.name, path)
            except FileExistsError:
                return False
            finally:
                with suppress(FileNotFoundError):
                    os.unlink(draft.name)
        except OSError as error:
            raise BadSetting(
                f"Cannot save a token in {path.parent}: {error.strerror}. "
                "Set VORONOI_CONFIG_DIR to a folder that you can write to."
            ) from None
        return True


def environment_token() -> str:
    """Return the token in `VORONOI_TOKEN`, or an empty string."""
    return os.environ.get("VORONOI_TOKEN", "").strip()


def has_token(addresses: Sequence[Address], name: str) -> bool:
    """Return whether a token for a name is saved, or set in the environment."""
    return bool(environment_token() or TokenFile(addresses, name).read())


def _file_name(address: Address, name: str) -> str:
    """Return the name of the token's file for a server and a player, valid on any file system."""
    host = "localhost" if address.is_local else address.host
    place = f"{host}_{address.port}{address.prefix}"
    key = name_key(name)
    if not re.fullmatch(r"[a-z0-9_.-]{1,80}", key):
        # Percent-encoded, it could be too long, and file systems differ in what else they allow.
        digest = hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest()[:24]
        key = f"{re.sub(r'[^a-z0-9]', '', key)[:24]}+{digest}"
    return f"{quote(place, safe='')}_{key}.token"
