"""Identifiers, in an alphabet that is safe to read aloud or to type in either case."""

import hashlib
import secrets

_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"


def _to_base32(number: int, length: int) -> str:
    """Encode the low bits of a number as `length` characters of the id alphabet."""
    return "".join([_ALPHABET[number >> shift & 31] for shift in range(5 * length - 5, -1, -5)])


def random_id(length: int) -> str:
    return _to_base32(secrets.randbits(5 * length), length)


def timed_id(now: int) -> str:
    """Return a new random id that sorts by `now`, a time in milliseconds.

    So new rows go at the end of an index, and history can be paged by id.
    """
    return _to_base32(now << 35 | secrets.randbits(35), 16)


def first_id_at(time: int) -> str:
    """Return the lowest id that `timed_id` can give at or after a time in milliseconds."""
    return _to_base32(max(0, time) << 35, 16)


def offer_id(player: str, key: str | None) -> str:
    """Return an offer's id, derived from its maker and their request's key, or random with no key.

    A repeated request so gets the same id, which no other player can produce.
    """
    if key is None:
        return secrets.token_hex(12)
    return hashlib.blake2s(f"{player} {key}".encode(), digest_size=12).hexdigest()


def invitation_code(player: str, key: str | None) -> str:
    """Return an invitation's ten-character code: a hash of `player` and `key`, or else random.

    A repeated request with the same key so gets the same code.
    """
    return _to_base32(int(offer_id(player, key), 16), 10)
