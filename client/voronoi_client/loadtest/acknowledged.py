"""What the server has acknowledged of a game, and how its stored record can differ."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from voronoi_protocol import BadRecord, Record
from voronoi_protocol.gamelog import GameLog

Discrepancy = tuple[str, str]
"""A fault's code, and a sentence about it."""


@dataclass(slots=True)
class Acknowledged:
    """`moves` has each acknowledged batch at its ply, and None where there is none.

    A ply is played again only if the server has lost it: `replaced` keeps what it was before.
    """

    moves: list[str | None]
    result: str | None = None
    replaced: tuple[tuple[int, str], ...] = ()

    def acknowledge(self, ply: int, points: Iterable[str]) -> bool:
        """Whether this is the first time."""
        self.moves += [None] * (ply + 1 - len(self.moves))
        earlier, self.moves[ply] = self.moves[ply], batch_text(points)
        return earlier is None

    def lose(self, ply: int) -> None:
        if ply < len(self.moves) and (batch := self.moves[ply]) is not None:
            self.replaced += ((ply, batch),)

    def broken_by(self, game: str, stored: GameLog | None) -> Iterator[Discrepancy]:
        """One fault for each move that is lost, doubled or different, or else for the result."""
        moves = [batch_text(points) for points in stored.moves] if stored else []
        faults = list(self._broken_moves(game, moves))
        yield from faults
        if stored is None:
            yield "lost_game", f"The server has no record of game {game}."
        elif not faults:
            yield from self._broken_result(game, stored)

    def _broken_moves(self, game: str, stored: Sequence[str]) -> Iterator[Discrepancy]:
        for ply, lost in self.replaced:
            yield "lost_move", f"Move {ply + 1} of game {game}, {lost}, was acknowledged and lost."
        # No point can be played twice, so a batch's text names it wherever it has ended up.
        for ply, batch in enumerate(self.moves):
            if batch is None:
                continue
            where = f"Move {ply + 1} of game {game}, {batch},"
            if stored.count(batch) > 1:
                yield "doubled_move", f"{where} is stored {stored.count(batch)} times."
            elif ply >= len(stored):
                yield "lost_move", f"{where} was acknowledged and is not stored."
            elif stored[ply] != batch:
                yield "differing_move", f"{where} is stored as {stored[ply]}."

    def _broken_result(self, game: str, stored: GameLog) -> Iterator[Discrepancy]:
        ended = stored.ended
        result = result_text(ended.reason, ended.winner) if ended else "a live game"
        if self.result not in (None, result):
            yield "wrong_result", f"Game {game} ended {self.result}; stored is {result}."
        elif stored.ended:
            try:
                Record.from_dict(stored.to_dict())
            except BadRecord as error:
                yield "wrong_result", f"Game {game} does not replay: {error}"


def batch_text(points: Iterable[str]) -> str:
    return sys.intern(" ".join(points))  # a long run plays the same few batches over and over


def result_text(reason: str, winner: str | None) -> str:
    return sys.intern(f"by {reason} with {winner or 'nobody'} winning")
