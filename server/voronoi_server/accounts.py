"""Signing in: as a guest with no credentials, or under a name protected by a secret token."""

import hashlib
import hmac
import logging
import secrets
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from time import monotonic

from voronoi_protocol import Refused
from voronoi_protocol.arenas import ARENAS, CURVE_ARENAS
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import GameSummary, Hello
from voronoi_protocol.messages.parts import DELETED_PREFIX
from voronoi_protocol.names import name_key

from . import name_rules
from .errors import Conflict
from .ids import random_id
from .settings import Settings
from .storage import deletions, games, players, skeletons
from .storage.database import Database, Write
from .storage.deletions import Deletion
from .storage.players import Account, Kind
from .token_buckets import Buckets

log = logging.getLogger(__name__)

HOUSE_BOTS = {
    "keypoint": CURVE_ARENAS,
    **dict.fromkeys(("antipode", "greedy", "random", "search"), tuple(ARENAS)),
}
"""The built-in bots that play in the lobby, with their arenas. Their names are reserved."""

_GUEST_PREFIX = "guest-"
_SHORTEST_TOKEN = 20


def new_token() -> str:
    return secrets.token_hex(20)


def hash_token(token: str) -> str:
    """Return a token's SHA-256 in hex. Tokens are long and random, so a fast hash is enough."""
    return hashlib.sha256(token.encode()).hexdigest()


class Accounts:
    def __init__(self, db: Database, now: Callable[[], int], settings: Settings) -> None:
        self.house_token = new_token()
        """The token of this server's house bots. It is made at each start, and never stored."""
        self._db, self._now, self._settings = db, now, settings
        self._signup_limit = Buckets(settings.limits.new_accounts_per_hour, 3600)

    async def sign_in(self, hello: Hello, address: str) -> tuple[Account, str | None]:
        """Authenticate a client's `Hello`, creating its account if new, or raise `Refused`.

        Returns the account, and its token if the server has just generated one.
        """
        while True:
            with suppress(Conflict):  # somebody took the name first, which the retry reports
                return await self._try_sign_in(hello, address)

    async def get(self, name: str) -> Account:
        """Return the account with a name, or raise `Refused`.

        The name of a guest who has since claimed a name gives the claimed account.
        """
        account = await players.find(self._db, name)
        if name.startswith(DELETED_PREFIX):
            raise Refused("no_such_player", "That player has deleted their account.")
        if account and account.kind == "deleted":
            claimed = await deletions.claimed_name(self._db, account.name)
            account = await players.find(self._db, claimed) if claimed else None
        if account is None or account.kind == "deleted":
            raise Refused("no_such_player", f"Nobody is called {quoted(name)}.")
        return account

    async def former_name(self, account: Account) -> str | None:
        """Return the guest name that an account had, while games or tournaments still use it."""
        is_named = account.kind == "named"
        return await deletions.former_name(self._db, account.name) if is_named else None

    async def history(
        self, account: Account, arenas: Collection[str], before: str | None, limit: int
    ) -> tuple[list[GameSummary], str | None]:
        """Return a page of an account's games, newest first, and the cursor for the next page.

        Games still stored under the account's former guest name are shown under its new name.
        """
        former = await self.former_name(account)
        known_as = [account.name, former] if former else [account.name]
        found, more = await games.history_page(self._db, known_as, arenas, before, limit)
        for index, game in enumerate(found):
            for side, player in ("white", game.white), ("black", game.black):
                if player.name == former:
                    found[index] = game.model_copy(update={side: account.player})
        return found, more

    async def _try_sign_in(self, hello: Hello, address: str) -> tuple[Account, str | None]:
        """Authenticate a client's `Hello` once, creating its account if it is new.

        Returns the account and any newly generated token. Raises `Conflict` if another client
        registers the name at the same moment.
        """
        name, token = hello.name, hello.token
        if len({hello.guest is None, hello.guest_token is None}) > 1 or (hello.guest and not token):
            raise Refused("invalid", "A guest goes with a guest_token, a name and a token.")
        if name is None:
            if token is not None:
                raise Refused("bad_name", "A token goes with a name: send both, or neither.")
            name = _GUEST_PREFIX + random_id(6)
            return await self._create(name, None, "guest", hello.bot, address)
        account = await players.find(self._db, name)
        if account.kind == "house" if account else name_key(name) in HOUSE_BOTS:
            if not _token_matches(token, hash_token(self.house_token)):
                why = f"{name_key(name)} is a house bot's name. Choose another."
                raise Refused("name_reserved", why)
            return (account, None) if account else await self._create(name, None, "house", True, "")
        if token and (account is None or account.kind == "deleted"):
            await self._check_not_revoked(name, token)
        if account is None:
            return await self._register(name_rules.validate(name), hello, address)
        if not _token_matches(token, account.token_hash):
            raise Refused(
                "name_taken", f"The name {account.name} is taken, and you do not have its token."
            )
        _check_not_banned(account)
        guest = await players.find(self._db, hello.guest) if hello.guest else None
        if guest and guest.kind == "guest":  # or else this repeats a claim that was carried out
            why = f"{account.name} is yours already, and a guest's games go only to a new name."
            raise Refused("name_taken", why)
        if hello.bot and not account.bot:
            await self._db.write([players.mark_bot(account.name)])
            account = replace(account, bot=True)
        return account, None

    async def _check_not_revoked(self, name: str, token: str) -> None:
        """Refuse the token of a deleted account, or of a guest who has since claimed a name."""
        token_hash = hash_token(token)
        if await deletions.is_revoked(self._db, name, token_hash):
            raise Refused("account_deleted", f"The account {name} has been deleted.")
        is_guest = name_key(name).startswith(_GUEST_PREFIX)
        if is_guest and await deletions.is_revoked(self._db, name, token_hash, by_claim=True):
            raise Refused("name_changed", f"{name} has claimed a name, and signs in with that.")

    async def _register(self, name: str, hello: Hello, address: str) -> tuple[Account, str | None]:
        """Create an account under an unused name, and return it with any generated token.

        If `hello` has a guest's credentials, start moving that guest's games to the new name.
        """
        _check_not_reserved(name)
        if other := await skeletons.find_look_alike(self._db, name):
            if name_key(other) == name_key(name) and await players.find(self._db, name):
                raise Conflict(f"{name} has been claimed just now")
            raise Refused("name_taken", f"The name {name} looks like {other}, which is taken.")
        also, bot = list(skeletons.claim(name)), hello.bot
        if hello.guest is not None:
            guest = await self._authenticate_guest(hello.guest, hello.guest_token or "")
            also += deletions.begin(guest, Deletion(guest.name, name, self._now()))
            bot |= guest.bot
        return await self._create(name, hello.token, "named", bot, address, also)

    async def _authenticate_guest(self, name: str, token: str) -> Account:
        guest = await players.find(self._db, name)
        if guest is None or guest.kind != "guest":
            await self._check_not_revoked(name, token)
            raise Refused("no_such_player", f"There is no guest {quoted(name)}.")
        if not _token_matches(token, guest.token_hash):
            raise Refused("bad_token", f"That is not the token of {guest.name}.")
        _check_not_banned(guest)
        return guest

    async def _create(
        self, name: str, token: str | None, kind: Kind, bot: bool, address: str, also: Write = ()
    ) -> tuple[Account, str | None]:
        """Store a new account, and return it with its token if the server generated that.

        The rows `also` are committed in the same transaction.
        """
        if token is not None and len(token) < _SHORTEST_TOKEN:
            raise Refused("bad_token", f"A token has at least {_SHORTEST_TOKEN} random characters.")
        if kind != "house" and self._settings.rate_limits:
            self._check_signup_rate(address)
        secret = token or new_token()
        account = Account(name, hash_token(secret), kind, bot, False, self._now())
        await self._db.write([players.add(account), *also])
        if kind == "named":
            log.info("name claimed", extra={"player": name, "address": address})
        return account, None if token or kind == "house" else secret

    def _check_signup_rate(self, address: str) -> None:
        """Count one new account against an address, and refuse it if that is over the limit."""
        if wait := self._signup_limit.take(address, monotonic()):
            limit = self._settings.limits.new_accounts_per_hour
            why = f"Your address has reached the limit new_accounts_per_hour = {limit:g}."
            raise Refused("rate_limited", f"{why} Wait {wait:.1f} s.", wait)


def _token_matches(token: str | None, token_hash: str) -> bool:
    return hmac.compare_digest(hash_token(token or ""), token_hash)


def _check_not_banned(account: Account) -> None:
    if account.banned:
        raise Refused("banned", f"{account.name} is banned from this server.")


def _check_not_reserved(name: str) -> None:
    """Refuse a name that looks like a guest's, a deleted player's or a house bot's."""
    if name_key(name).startswith(_GUEST_PREFIX):
        why = f"There is no guest {name} here, and only the server gives out such names."
        raise Refused("name_reserved", why)
    looks = name_rules.skeletons(name)
    # Clients show every name with DELETED_PREFIX as "Deleted player".
    for start in (_GUEST_PREFIX, DELETED_PREFIX, "Deleted player"):
        starts = tuple(name_rules.skeletons(start.upper()))
        if any(look.startswith(starts) for look in looks):
            why = f"{name} looks like a guest's or a deleted player's name. Choose another."
            raise Refused("name_reserved", why)
    for bot in HOUSE_BOTS:
        if looks & name_rules.skeletons(bot.upper()):
            raise Refused("name_reserved", f"{name} looks like {bot}, a house bot. Choose another.")
