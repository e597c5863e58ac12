"""Which node's house bot answers for a game or a challenge, by rendezvous hashing.

Nothing is agreed or stored. Nodes that hear each other reach the same choice, and the first in rank
defers to nobody. Where views differ for a moment two may think, and the log takes one move.
"""

from collections.abc import Iterable
from hashlib import sha256


def falls_to(node: str, peers: Iterable[str], id: str) -> bool:
    """`peers` are the other nodes that have the bot. Losing one moves only what fell to it."""

    def rank(candidate: str) -> bytes:
        return sha256(f"{candidate} {id}".encode()).digest()

    return all(rank(node) > rank(peer) for peer in peers)
