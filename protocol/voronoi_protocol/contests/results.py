"""The results of games and pairs, and the points and territory that they give each entrant."""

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
"""The decimal places to which a share is rounded where area decides, or if it is too long."""

_FORMAT = 1
_NONE, _ALL = Fraction(0), Fraction(1)


@dataclass(frozen=True, slots=True)
class Tally:
    """An entrant's totals over some games. Tallies can be added with `+`.

    Attributes:
        wins, ties, losses: The numbers of games won, tied and lost.
        forfeits: How many of the lost games were not played to the end.
        byes: The number of pairs awarded for sitting a round out.
        territory: The sum of the entrant's shares of the arena.
        pair_wins, pair_ties, pair_losses: The numbers of pairs won, tied and lost, which are
            counted only where pairs are scored by territory.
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
        """The number of games, not counting byes."""
        return self.wins + self.ties + self.losses

    @property
    def outcomes(self) -> tuple[int, int, int]:
        """An entrant's wins, ties and losses: of pairs if scored by territory, or else of games."""
        pairs = self.pair_wins, self.pair_ties, self.pair_losses
        return pairs if any(pairs) else (self.wins, self.ties, self.losses)

    @property
    def points(self) -> Fraction:
        """The points scored: 1 for a game won, or 2 for a pair won by territory or for a bye.

        A tie gives half as many as a win.
        """
        if self.pair_wins or self.pair_ties or self.pair_losses:
            return Fraction(2 * self.pair_wins + self.pair_ties + 2 * self.byes)
        return Fraction(2 * self.wins + self.ties + 4 * self.byes, 2)

    @property
    def merit(self) -> tuple[Fraction, Fraction]:
        """The key by which standings are sorted: points, then territory."""
        return self.points, self.territory

    @classmethod
    def total(cls, tallies: Iterable["Tally"]) -> Self:
        """Return the sum of many tallies, faster than `+` since it reduces fewer fractions."""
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
    """How one game of a contest ended.

    A game that stops early gives its winner the whole arena and its loser nothing, so giving up
    never saves territory. If it has no winner either (aborted, or nobody came), both sides lose.

    Attributes:
        white, black: The entrants' names.
        winner: The side that won, or None if neither did.
        score: White's and Black's shares, or None unless all points were placed.
    """

    white: str
    black: str
    winner: Color | None
    score: tuple[Fraction, Fraction] | None = None

    @classmethod
    def of(cls, record: Record) -> Self:
        """Return the players, winner and shares in a game's record, rounding very long shares.

        Shares are rounded only on an arena where they can run to many digits, such as the square.
        """
        result = cls(record.white, record.black, record.winner, record.score)
        return result.shortened() if ARENAS[record.rules.arena].has_long_shares else result

    def shortened(self) -> Self:
        """Return the result, `rounded` only if the denominator of its shares is over 10^40.

        Adding up fractions of a thousand digits would make the standings slow.
        """
        return self.rounded() if self.score and self.score[0].denominator > 10**PLACES else self

    def rounded(self) -> Self:
        """Return the result with its shares rounded to 40 places, which still sum to 1.

        The winner does not change, even if the rounded shares are equal.
        """
        if self.score is None or 10**PLACES % self.score[0].denominator == 0:
            return self
        share = round(self.score[0], PLACES)
        return replace(self, score=(share, 1 - share))

    def tally(self, name: str) -> Tally:
        """Return what this game adds to the totals of `name`, who is one of its two players."""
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
    """The result of one pairing: two games, a walkover or a bye.

    Attributes:
        key: The `Pairing.key` of the pairing.
        first: The entrant who was White in the first game.
        second: The other entrant, or None for a bye.
        games: The results of the games in order. A bye has none.
        absent: The entrants who had withdrawn, and so lost both games unplayed.
        scoring: With "games", each game is worth a point. With "territory", both points go to the
            larger area over the two games, so one forfeit loses the pair. Equal areas get a point
            each, unless both are 0.
    """

    key: str
    first: str
    second: str | None
    games: tuple[GameResult, ...] = ()
    absent: tuple[str, ...] = ()
    scoring: Scoring = "games"

    @property
    def entrants(self) -> tuple[str, ...]:
        """The names of the two entrants, or of the one who had a bye."""
        return (self.first,) if self.second is None else (self.first, self.second)

    @property
    def is_contested(self) -> bool:
        """Whether the pair counts for ratings: nobody was absent, and both games had an outcome."""
        decided = [game for game in self.games if game.winner or game.score]
        return len(decided) == 2 and not self.absent

    def tally(self, name: str) -> Tally:
        """Return what this pair adds to the totals of `name`, who is one of its entrants."""
        return Tally.total(self.tallies(name))

    def half_points(self, name: str) -> int:
        """Return twice the points that `name` won in this pair, from 0 to 4. A bye gives 0."""
        if self.scoring == "territory" and self.second is not None:
            return int(2 * self.tally(name).points)
        return sum(2 * each.wins + each.ties for each in self.tallies(name))

    def tallies(self, name: str) -> list[Tally]:
        """Return what each game of this pair, or its bye, adds to the standings of `name`.

        If the pair is scored by total territory, a last entry has its win, tie or loss as a whole.
        """
        if self.second is None:
            # A bye gives points, and half the arena twice, which is no edge in the tie-break.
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
        """Return the result as JSON data, with shares as exact text."""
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
        """Parse the JSON data that `to_dict` returns.

        Raise `InvalidContest` if its format or scoring is unknown.
        """
        if data.get("format") != _FORMAT:
            raise InvalidContest(f"This release reads pair results of format {_FORMAT} only.")
        games = tuple(
            GameResult(game["white"], game["black"], game["winner"], _parse_score(game["score"]))
            for game in data["games"]
        )
        absent, scoring = tuple(data["absent"]), data.get("scoring", "games")
        check_scoring(scoring)
        return cls(data["key"], data["first"], data["second"], games, absent, scoring)


def check_scoring(scoring: object) -> None:
    """Raise `InvalidContest` unless a contest's `scoring` is "games" or "territory"."""
    if scoring not in SCORINGS:
        raise InvalidContest(f"The scoring is {' or '.join(SCORINGS)}, not {quoted(scoring)}.")


def _parse_score(texts: list[str] | None) -> tuple[Fraction, Fraction] | None:
    """Parse White's and Black's stored shares, however many digits they have."""
    if texts is None:
        return None
    white, black = (parse_position(text, max_digits=len(text)) for text in texts)
    return white, black
