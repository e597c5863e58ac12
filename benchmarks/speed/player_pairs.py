"""Two players whom a benchmark steps move by move.

They serve where the load test cannot: on the relay, which has no lobby, and in games that must
stand still or wait for spectators.
"""

from fractions import Fraction
from itertools import count
from random import Random
from typing import Self

from .sockets import Message, Socket
from .targets import Unmeasurable

N = 10
PLIES = 2 * N

_POSITIONS = [str(Fraction(k, 1000)) for k in range(1000)]
_numbers = count()


def unique_terms() -> Message:
    """Return rules and a clock that no other seek has. The clock outlasts any benchmark."""
    clock = {"initial_ms": 36_000_000 + next(_numbers), "increment_ms": 2000}
    return {"rules": {"arena": "circle", "n": N}, "clock": clock}


class RelayPair:
    """Two players on the relay, which has no lobby and no result, so a game is only its moves."""

    echo_type = "move"

    def __init__(self, white: Socket, black: Socket, seed: int) -> None:
        self.sockets, self.ply, self.game = (white, black), 0, f"{seed:016}"
        self._rng, self._ids = Random(seed), count(1)
        self._positions: list[str] = []

    @classmethod
    async def open(cls, white: str, black: str, seed: int) -> Self:
        """Connect the two players, to the servers at the URLs `white` and `black`."""
        return cls(await Socket.open(f"{white}/{seed}"), await Socket.open(f"{black}/{seed}"), seed)

    async def pair(self) -> None:
        """Start a new game between the two players."""
        self.ply, self._positions = 0, self._rng.sample(_POSITIONS, PLIES)

    async def move(self) -> None:
        """Send the next move, and wait until both players have received it."""
        ply, points = self.ply, [self._positions[self.ply]]
        move = {"id": next(self._ids), "type": "move", "game": self.game, "ply": ply}
        self.sockets[ply % 2].send(move | {"points": points})
        for socket in self.sockets:
            received = await socket.expect(self.echo_type)
            if received["ply"] != ply or received["points"] != points:
                raise Unmeasurable(f"Move {ply} was {points}, and came back as {received}.")
        self.ply += 1

    async def play_to(self, ply: int) -> None:
        while self.ply < ply:
            await self.move()

    async def play_to_end(self) -> None:
        await self.play_to(PLIES)

    def close(self) -> None:
        for socket in self.sockets:
            socket.close()


class VoronoiPair(RelayPair):
    """Two guests on a Voronoi server, who find each other by seeking the same terms."""

    echo_type = "moved"

    def __init__(self, white: Socket, black: Socket, seed: int) -> None:
        super().__init__(white, black, seed)
        self._terms = unique_terms()

    @classmethod
    async def open(cls, white: str, black: str, seed: int) -> Self:
        return cls(await Socket.signed_in(white), await Socket.signed_in(black), seed)

    async def pair(self) -> None:
        await super().pair()
        for socket, color in zip(self.sockets, ("white", "black"), strict=True):
            id = next(self._ids)
            socket.send({"id": id, "type": "seek", "color": color, "key": f"k{id}", **self._terms})
        for socket in self.sockets:
            self.game = (await socket.expect("started"))["game"]

    async def play_to_end(self) -> None:
        await super().play_to_end()
        for socket in self.sockets:
            if (reason := (await socket.expect("ended"))["reason"]) != "score":
                raise Unmeasurable(f"Game {self.game} ended by {reason}.")
