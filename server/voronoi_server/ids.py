"""Identifiers, in an alphabet that survives being read aloud or typed in any case."""

import hashlib
import secrets

_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"


def _spell(number: int, length: int) -> str:
    return "".join([_ALPHABET[number >> shift & 31] for shift in range(5 * length - 5, -1, -5)])


def random_id(length: int) -> str:
    return _spell(secrets.randbits(5 * length), length)


def timed_id(now: int) -> str:
    """Ids sort by time, so new rows land at the end of an index and history pages by id."""
    return _spell(now << 35 | secrets.randbits(35), 16)


def first_id_at(time: int) -> str:
    """No `timed_id` from then on sorts before it."""
    return _spell(max(0, time) << 35, 16)


def offer_id(player: str, key: str | None) -> str:
    """The same for a repeated request, and out of any other player's reach."""
    if key is None:
        return secrets.token_hex(12)
    return hashlib.blake2s(f"{player} {key}".encode(), digest_size=12).hexdigest()


def invitation_code(player: str, key: str | None) -> str:
    return _spell(int(offer_id(player, key), 16), 10)
