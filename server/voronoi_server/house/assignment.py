"""Assigning each game or challenge to one node's house bot, by rendezvous hashing.

Nothing is agreed or stored. Nodes that see the same peers make the same choice, and the node with
the highest rank always takes the game. While views differ, two nodes may both compute a move, and
the game's log accepts only one.
"""

from collections.abc import Iterable
from hashlib import sha256


def is_assigned_to(node: str, peers: Iterable[str], id: str) -> bool:
    """Return whether the game or challenge `id` is assigned to `node` rather than to a peer.

    `peers` are the other nodes that run the bot. Losing one reassigns only what was assigned to it.
    """

    def rank(candidate: str) -> bytes:
        """Return a node's hash for this game or challenge. The node with the highest handles it."""
        return sha256(f"{candidate} {id}".encode()).digest()

    return all(rank(node) > rank(peer) for peer in peers)
