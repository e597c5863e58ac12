"""Two players whom a benchmark steps move by move, where the load test cannot serve: on the relay,
which has no lobby, and in games that must stand still or wait for a crowd.
"""

from fractions import Fraction
from itertools import count
from random import Random
from typing import Self

from .sockets import Data, Socket
from .targets import Unmeasurable

N = 10
PLIES = 2 * N

_POSITIONS = [str(Fraction(k, 1000)) for k in range(1000)]
_numbers = count()


def unshared_terms() -> Data:
    """Terms that no other seek has. The clock runs, and outlasts any benchmark."""
    clock = {"initial_ms": 36_000_000 + next(_numbers), "increment_ms": 2000}
    return {"rules": {"arena": "circle", "n": N}, "clock": clock}


class RelayPair:
    """The relay has no lobby and no result, so its games are only their moves."""

    echo = "move"

    def __init__(self, white: Socket, black: Socket, seed: int) -> None:
        self.sockets, self.ply, self.game = (white, black), 0, f"{seed:016}"
        self._rng, self._ids = Random(seed), count(1)
        self._script: list[str] = []

    @classmethod
    async def open(cls, white: str, black: str, seed: int) -> Self:
        """`white` and `black` are the servers that each side connects to."""
        return cls(await Socket.open(f"{white}/{seed}"), await Socket.open(f"{black}/{seed}"), seed)

    async def pair(self) -> None:
        self.ply, self._script = 0, self._rng.sample(_POSITIONS, PLIES)

    async def move(self) -> None:
        """Return once both players have heard it."""
        ply, points = self.ply, [self._script[self.ply]]
        move = {"id": next(self._ids), "type": "move", "game": self.game, "ply": ply}
        self.sockets[ply % 2].send(move | {"points": points})
        for socket in self.sockets:
            heard = await socket.expect(self.echo)
            if heard["ply"] != ply or heard["points"] != points:
                raise Unmeasurable(f"Move {ply} was {points}, and came back as {heard}.")
        self.ply += 1

    async def play_to(self, ply: int) -> None:
        while self.ply < ply:
            await self.move()

    async def play_out(self) -> None:
        await self.play_to(PLIES)

    def close(self) -> None:
        for socket in self.sockets:
            socket.close()


class RefereedPair(RelayPair):
    echo = "moved"

    def __init__(self, white: Socket, black: Socket, seed: int) -> None:
        super().__init__(white, black, seed)
        self._terms = unshared_terms()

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

    async def play_out(self) -> None:
        await super().play_out()
        for socket in self.sockets:
            if (reason := (await socket.expect("ended"))["reason"]) != "score":
                raise Unmeasurable(f"Game {self.game} ended by {reason}.")
