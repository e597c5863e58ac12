"""Signing in with no form: a guest at once, or a name that a secret token guards."""

import hashlib
import hmac
import logging
import re
import secrets
from collections.abc import Callable
from dataclasses import replace
from time import monotonic

from voronoi_protocol import Refused
from voronoi_protocol.arenas import ARENAS, BASE_ARENAS
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import Hello
from voronoi_protocol.messages.parts import DELETED

from .errors import Conflict
from .ids import random_id
from .settings import Settings
from .storage import deletions, players
from .storage.database import Database
from .storage.players import Account, Kind
from .token_buckets import Buckets

log = logging.getLogger(__name__)

HOUSE_BOTS = {
    "keypoint": BASE_ARENAS,
    **dict.fromkeys(("antipode", "greedy", "random", "search"), tuple(ARENAS)),
}
"""The built-in bots that sit in the lobby, with their arenas. Nobody else can have their names."""

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,23}")
_GUEST = "guest-"
_SHORTEST_TOKEN = 20


def new_token() -> str:
    return secrets.token_hex(20)


def hash_token(token: str) -> str:
    """Tokens are long and random, so a fast hash is enough."""
    return hashlib.sha256(token.encode()).hexdigest()


class Accounts:
    def __init__(self, db: Database, now: Callable[[], int], settings: Settings) -> None:
        self.house_token = new_token()
        """Lets this server's house bots in. It is never stored, and ends with the process."""
        self._db, self._now, self._settings = db, now, settings
        self._new = Buckets(settings.limits.new_accounts_per_hour, 3600)

    async def sign_in(self, hello: Hello, address: str) -> tuple[Account, str | None]:
        """The account, and its token if that was made just now."""
        while True:
            try:
                return await self._sign_in(hello, address)
            except Conflict:
                continue  # somebody took the name first, and the next round will say so

    async def named(self, name: str) -> Account:
        account = await players.find(self._db, name)
        if name.startswith(DELETED):
            raise Refused("no_such_player", "That player has deleted their account.")
        if account is None or account.kind == "deleted":
            raise Refused("no_such_player", f"Nobody is called {quoted(name)}.")
        return account

    def forget_idle(self) -> None:
        self._new.forget_full(monotonic())

    async def _sign_in(self, hello: Hello, address: str) -> tuple[Account, str | None]:
        name, token = hello.name, hello.token
        if name is None:
            if token is not None:
                raise Refused("bad_name", "A token goes with a name: send both, or neither.")
            return await self._create(_GUEST + random_id(6), None, "guest", hello.bot, address)
        if not _NAME.fullmatch(name):
            raise Refused(
                "bad_name",
                "A name is 1 to 24 English letters, digits, dots, dashes and underscores, "
                f"and starts with a letter or digit, unlike {quoted(name)}.",
            )
        account = await players.find(self._db, name)
        if account.kind == "house" if account else name.lower() in HOUSE_BOTS:
            if not hmac.compare_digest(hash_token(token or ""), hash_token(self.house_token)):
                raise Refused("name_reserved", f"{name} is a house bot's name. Choose another.")
            return (account, None) if account else await self._create(name, None, "house", True, "")
        is_gone = account is None or account.kind == "deleted"
        if is_gone and token and await deletions.is_revoked(self._db, name, hash_token(token)):
            raise Refused("account_deleted", f"The account {name} has been deleted.")
        if account is None:
            if name.lower().startswith(_GUEST):
                why = f"There is no guest {name} here, and only the server gives out such names."
                raise Refused("name_reserved", why)
            return await self._create(name, token, "named", hello.bot, address)
        if not hmac.compare_digest(hash_token(token or ""), account.token_hash):
            raise Refused(
                "name_taken", f"The name {account.name} is taken, and you do not have its token."
            )
        if account.banned:
            raise Refused("banned", f"{account.name} is banned from this server.")
        if hello.bot and not account.bot:
            await self._db.write([players.mark_bot(name)])
            account = replace(account, bot=True)
        return account, None

    async def _create(
        self, name: str, token: str | None, kind: Kind, bot: bool, address: str
    ) -> tuple[Account, str | None]:
        if token is not None and len(token) < _SHORTEST_TOKEN:
            raise Refused("bad_token", f"A token has at least {_SHORTEST_TOKEN} random characters.")
        if kind != "house" and self._settings.rate_limits:
            self._count(address)
        secret = token or new_token()
        account = Account(name, hash_token(secret), kind, bot, False, self._now())
        await self._db.write([players.add(account)])
        if kind == "named":
            log.info("name claimed", extra={"player": name, "address": address})
        return account, None if token or kind == "house" else secret

    def _count(self, address: str) -> None:
        if wait := self._new.take(address, monotonic()):
            most = self._settings.limits.new_accounts_per_hour
            raise Refused(
                "rate_limited",
                f"Your address has reached the limit new_accounts_per_hour = {most:g}. "
                f"Wait {wait:.1f} s.",
                wait,
            )
