"""A contest's game: its record, and what the tables need from it."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from voronoi_protocol import BLACK, WHITE, BadRecord, Record
from voronoi_protocol.contests.results import GameResult


class Fault(NamedTuple):
    """Why `player` forfeited, with the last lines of its standard error."""

    player: str
    code: str
    message: str
    stderr: Sequence[str]


class PlayedGame(NamedTuple):
    """`seconds` has White's time for each move, and Black's.

    `line` is the record as JSON, or empty if a server has pruned the game's moves.
    """

    id: str
    line: str
    result: GameResult
    seconds: tuple[list[float], list[float]]
    faults: list[Fault]

    @classmethod
    def of(cls, record: Record) -> Self:
        try:
            white, black = ([*map(float, record.extra["seconds"][c])] for c in (WHITE, BLACK))
            faults = [Fault(**fault) for fault in record.extra.get("faults", ())]
        except (KeyError, TypeError, ValueError):
            raise BadRecord('A contest\'s record has "seconds", and may have "faults".') from None
        return cls(record.id, record.to_json(), GameResult.of(record), (white, black), faults)

    @property
    def key(self) -> str:
        """The pairing that it belongs to. Its two games are `KEY.a` and `KEY.b`."""
        return self.id.rpartition(".")[0]


PlayedPair = tuple[PlayedGame, PlayedGame]
