"""What a game and a pair of games are worth to each entrant."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from ..colors import BLACK, WHITE, Color
from ..positions import format_position, parse_position
from ..records import Record
from .errors import InvalidContest

_FORMAT = 1
_NONE, _HALF, _ALL = Fraction(0), Fraction(1, 2), Fraction(1)


@dataclass(frozen=True, slots=True)
class Tally:
    """An entrant's sum over some games. `forfeits` counts the losses not played to the end."""

    wins: int = 0
    ties: int = 0
    losses: int = 0
    forfeits: int = 0
    byes: int = 0
    territory: Fraction = _NONE

    @property
    def games(self) -> int:
        return self.wins + self.ties + self.losses

    @property
    def points(self) -> Fraction:
        """1 for a win and 1/2 for a tie. A bye is worth a pair won."""
        return Fraction(2 * self.wins + self.ties + 4 * self.byes, 2)

    @property
    def merit(self) -> tuple[Fraction, Fraction]:
        """What standings go by: points, then territory."""
        return self.points, self.territory

    @classmethod
    def total(cls, tallies: Iterable["Tally"]) -> Self:
        """The sum of many, which reduces a fraction only once for each denominator."""
        wins = ties = losses = forfeits = byes = 0
        tops: dict[int, int] = {}
        for each in tallies:
            wins, ties, losses = wins + each.wins, ties + each.ties, losses + each.losses
            forfeits, byes = forfeits + each.forfeits, byes + each.byes
            top, bottom = each.territory.as_integer_ratio()
            tops[bottom] = tops.get(bottom, 0) + top
        territory = sum((Fraction(top, bottom) for bottom, top in tops.items()), _NONE)
        return cls(wins, ties, losses, forfeits, byes, territory)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally.total((self, other))


@dataclass(frozen=True)  # slots would make it several times slower to pickle
class GameResult:
    """How one game ended. `score` is None unless it was played to its last point.

    A game that stops early gives its winner the whole arena and its loser nothing, so giving up
    never saves territory. One with no winner either (aborted, or nobody came) is lost by both.
    """

    white: str
    black: str
    winner: Color | None
    score: tuple[Fraction, Fraction] | None = None

    @classmethod
    def of(cls, record: Record) -> Self:
        return cls(record.white, record.black, record.winner, record.score)

    def tally(self, name: str) -> Tally:
        color = WHITE if name == self.white else BLACK
        if self.score is None:
            if self.winner == color:
                return Tally(wins=1, territory=_ALL)
            return Tally(losses=1, forfeits=1)
        share = self.score[color == BLACK]
        if self.winner is None:
            return Tally(ties=1, territory=share)
        won = self.winner == color
        return Tally(wins=int(won), losses=int(not won), territory=share)


@dataclass(frozen=True, slots=True)
class PairResult:
    """The outcome of the pairing `key`. A bye has no `second` and no games.

    `absent` names those who had withdrawn, and so lost both games unplayed.
    """

    key: str
    first: str
    second: str | None
    games: tuple[GameResult, ...] = ()
    absent: tuple[str, ...] = ()

    @property
    def entrants(self) -> tuple[str, ...]:
        return (self.first,) if self.second is None else (self.first, self.second)

    @property
    def is_contested(self) -> bool:
        """Whether it says anything about strength: both came, and both games had an outcome."""
        decided = [game for game in self.games if game.winner or game.score]
        return len(decided) == 2 and not self.absent

    def tally(self, name: str) -> Tally:
        return Tally.total(self.tallies(name))

    def half_points(self, name: str) -> int:
        """Twice the points that `name` took in the games: 0 to 4."""
        return sum(2 * each.wins + each.ties for each in self.tallies(name))

    def tallies(self, name: str) -> list[Tally]:
        """What `name` took from each game, or from the bye."""
        if self.second is None:
            # Half the arena twice: a bye gives points, and no edge in the tie-break.
            return [] if self.absent else [Tally(byes=1, territory=2 * _HALF)]
        return [game.tally(name) for game in self.games]

    def to_dict(self) -> dict[str, Any]:
        """A form that JSON can hold."""
        games = [
            {
                "white": game.white,
                "black": game.black,
                "winner": game.winner,
                "score": game.score and [format_position(share) for share in game.score],
            }
            for game in self.games
        ]
        return {
            "format": _FORMAT,
            "key": self.key,
            "first": self.first,
            "second": self.second,
            "games": games,
            "absent": list(self.absent),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The reverse of `to_dict`."""
        if data.get("format") != _FORMAT:
            raise InvalidContest(f"This release reads pair results of format {_FORMAT} only.")
        games = tuple(
            GameResult(game["white"], game["black"], game["winner"], _read_score(game["score"]))
            for game in data["games"]
        )
        return cls(data["key"], data["first"], data["second"], games, tuple(data["absent"]))


def _read_score(texts: list[str] | None) -> tuple[Fraction, Fraction] | None:
    if texts is None:
        return None
    white, black = (parse_position(text, max_digits=len(text)) for text in texts)
    return white, black
