"""A finished game of a contest: its record, and what the report needs from it."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from voronoi_protocol import BLACK, WHITE, BadRecord, Record
from voronoi_protocol.contests import GameResult


class Fault(NamedTuple):
    """Why `player` forfeited a game: a `code`, a `message`, and the last lines of its `stderr`."""

    player: str
    code: str
    message: str
    stderr: Sequence[str]


class PlayedGame(NamedTuple):
    """A finished game of a contest.

    Attributes:
        id: The game's id.
        line: The record as one line of JSON, or empty if a server has pruned the moves.
        result: The players, the winner and the score.
        seconds: The time of each of White's moves, and of each of Black's.
        faults: Why either side forfeited, if one did.
    """

    id: str
    line: str
    result: GameResult
    seconds: tuple[list[float], list[float]]
    faults: list[Fault]

    @classmethod
    def of(cls, record: Record) -> Self:
        """Convert an offline contest's record. Raise `BadRecord` if its times or faults are bad."""
        try:
            white, black = ([*map(float, record.extra["seconds"][c])] for c in (WHITE, BLACK))
            faults = [Fault(**fault) for fault in record.extra.get("faults", ())]
        except (KeyError, TypeError, ValueError):
            raise BadRecord('A contest\'s record has "seconds", and may have "faults".') from None
        return cls(record.id, record.to_json(), GameResult.of(record), (white, black), faults)

    @property
    def key(self) -> str:
        """The key of the game's pairing, whose two games have the ids `KEY.a` and `KEY.b`."""
        return self.id.rpartition(".")[0]


PlayedPair = tuple[PlayedGame, PlayedGame]
