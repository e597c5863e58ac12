"""What a game and a pair of games are worth to each entrant."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self, get_args

from ..arenas import ARENAS
from ..arenas.arena import Scoring
from ..colors import BLACK, WHITE, Color
from ..errors import quoted
from ..positions import format_position, parse_position
from ..records import Record
from .errors import InvalidContest

SCORINGS: tuple[Scoring, ...] = get_args(Scoring)
PLACES = 40
"""To which a share is rounded where area decides, or where it is too long to add up."""

_FORMAT = 1
_NONE, _ALL = Fraction(0), Fraction(1)


@dataclass(frozen=True, slots=True)
class Tally:
    """An entrant's sum over some games. `forfeits` counts the losses not played to the end.

    Wins, ties and losses are of games. Pairs are counted only where territory decides them.
    """

    wins: int = 0
    ties: int = 0
    losses: int = 0
    forfeits: int = 0
    byes: int = 0
    territory: Fraction = _NONE
    pair_wins: int = 0
    pair_ties: int = 0
    pair_losses: int = 0

    @property
    def games(self) -> int:
        return self.wins + self.ties + self.losses

    @property
    def outcomes(self) -> tuple[int, int, int]:
        """The wins, ties and losses that the points come from: of pairs, or else of games."""
        pairs = self.pair_wins, self.pair_ties, self.pair_losses
        return pairs if any(pairs) else (self.wins, self.ties, self.losses)

    @property
    def points(self) -> Fraction:
        """1 for a game won or 2 for a pair, and half for a tie. A bye is worth a pair won."""
        if self.pair_wins or self.pair_ties or self.pair_losses:
            return Fraction(2 * self.pair_wins + self.pair_ties + 2 * self.byes)
        return Fraction(2 * self.wins + self.ties + 4 * self.byes, 2)

    @property
    def merit(self) -> tuple[Fraction, Fraction]:
        """What standings go by: points, then territory."""
        return self.points, self.territory

    @classmethod
    def total(cls, tallies: Iterable["Tally"]) -> Self:
        """The sum of many, which reduces a fraction only once for each denominator."""
        wins = ties = losses = forfeits = byes = won = tied = lost = 0
        tops: dict[int, int] = {}
        for each in tallies:
            wins, ties, losses = wins + each.wins, ties + each.ties, losses + each.losses
            forfeits, byes = forfeits + each.forfeits, byes + each.byes
            won, tied, lost = won + each.pair_wins, tied + each.pair_ties, lost + each.pair_losses
            top, bottom = each.territory.as_integer_ratio()
            tops[bottom] = tops.get(bottom, 0) + top
        territory = sum((Fraction(top, bottom) for bottom, top in tops.items()), _NONE)
        return cls(wins, ties, losses, forfeits, byes, territory, won, tied, lost)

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
        result = cls(record.white, record.black, record.winner, record.score)
        return result.shortened() if ARENAS[record.rules.arena].has_long_shares else result

    def shortened(self) -> Self:
        """Rounded only if it is long. Sums of thousand-digit fractions would stall a table."""
        return self.rounded() if self.score and self.score[0].denominator > 10**PLACES else self

    def rounded(self) -> Self:
        """The shares to 40 places. They still sum to 1, and the winner is still the exact one."""
        if self.score is None or 10**PLACES % self.score[0].denominator == 0:
            return self
        share = round(self.score[0], PLACES)
        return replace(self, score=(share, 1 - share))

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

    Scored by `territory`, both points go to whoever has more area over the two games, so one
    forfeit loses the pair. Level area is a point each, unless neither has any.
    """

    key: str
    first: str
    second: str | None
    games: tuple[GameResult, ...] = ()
    absent: tuple[str, ...] = ()
    scoring: Scoring = "games"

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
        if self.scoring == "territory" and self.second is not None:
            return int(2 * self.tally(name).points)
        return sum(2 * each.wins + each.ties for each in self.tallies(name))

    def tallies(self, name: str) -> list[Tally]:
        """What `name` took from each game and from the pair as a whole, or from the bye."""
        if self.second is None:
            # Half the arena twice: a bye gives points, and no edge in the tie-break.
            return [] if self.absent else [Tally(byes=1, territory=_ALL)]
        if self.scoring == "games":
            return [game.tally(name) for game in self.games]
        games = [game.rounded() for game in self.games]
        other = self.second if name == self.first else self.first
        own = [game.tally(name) for game in games]
        area = sum(each.territory for each in own)
        lead = area - sum(game.tally(other).territory for game in games)
        if lead < 0 or not area:
            return [*own, Tally(pair_losses=1)]
        return [*own, Tally(pair_wins=1) if lead else Tally(pair_ties=1)]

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
        } | ({} if self.scoring == "games" else {"scoring": self.scoring})

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The reverse of `to_dict`."""
        if data.get("format") != _FORMAT:
            raise InvalidContest(f"This release reads pair results of format {_FORMAT} only.")
        games = tuple(
            GameResult(game["white"], game["black"], game["winner"], _read_score(game["score"]))
            for game in data["games"]
        )
        absent, scoring = tuple(data["absent"]), data.get("scoring", "games")
        check_scoring(scoring)
        return cls(data["key"], data["first"], data["second"], games, absent, scoring)


def check_scoring(scoring: object) -> None:
    if scoring not in SCORINGS:
        raise InvalidContest(f"The scoring is {' or '.join(SCORINGS)}, not {quoted(scoring)}.")


def _read_score(texts: list[str] | None) -> tuple[Fraction, Fraction] | None:
    if texts is None:
        return None
    white, black = (parse_position(text, max_digits=len(text)) for text in texts)
    return white, black
