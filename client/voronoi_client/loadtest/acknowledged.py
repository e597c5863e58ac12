"""What the server has acknowledged of a game, and how its stored record can differ."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from voronoi_protocol import BadRecord, Record
from voronoi_protocol.gamelog import GameLog

Discrepancy = tuple[str, str]
"""An error code, and a sentence that describes the case."""


@dataclass(slots=True)
class Acknowledged:
    """The moves and result that the server has acknowledged for one game.

    `moves` has each acknowledged batch at its ply, and None where there is none. `replaced` has
    the (ply, batch) of each move that the server lost, so that it was played again.
    """

    moves: list[str | None]
    result: str | None = None
    replaced: tuple[tuple[int, str], ...] = ()

    def acknowledge(self, ply: int, points: Iterable[str]) -> bool:
        """Record that a move was acknowledged, and return whether that is the first time."""
        self.moves += [None] * (ply + 1 - len(self.moves))
        earlier, self.moves[ply] = self.moves[ply], batch_text(points)
        return earlier is None

    def mark_lost(self, ply: int) -> None:
        """Record that the server has lost the move at `ply`, if it had acknowledged one."""
        if ply < len(self.moves) and (batch := self.moves[ply]) is not None:
            self.replaced += ((ply, batch),)

    def discrepancies(self, game: str, stored: GameLog | None) -> Iterator[Discrepancy]:
        """Yield each way in which a game's stored log differs from what was acknowledged.

        The result is compared only if the moves agree.
        """
        moves = [batch_text(points) for points in stored.moves] if stored else []
        faults = list(self._move_discrepancies(game, moves))
        yield from faults
        if stored is None:
            yield "lost_game", f"The server has no record of game {game}."
        elif not faults:
            yield from self._result_discrepancies(game, stored)

    def _move_discrepancies(self, game: str, stored: Sequence[str]) -> Iterator[Discrepancy]:
        """Yield an error for each acknowledged move that is lost, doubled or stored differently."""
        for ply, lost in self.replaced:
            yield "lost_move", f"Move {ply + 1} of game {game}, {lost}, was acknowledged and lost."
        # No point can be played twice, so a batch's text identifies it at any ply.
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

    def _result_discrepancies(self, game: str, stored: GameLog) -> Iterator[Discrepancy]:
        """Yield an error if the stored result is not the acknowledged one, or fails to replay."""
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
    """Return a batch's points as one interned string, for comparison and for messages."""
    return sys.intern(" ".join(points))  # a long run plays the same few batches over and over


def result_text(reason: str, winner: str | None) -> str:
    """Return a game's result as an interned phrase, such as "by score with white winning"."""
    return sys.intern(f"by {reason} with {winner or 'nobody'} winning")
