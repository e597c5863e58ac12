"""A contest's schedule, which is fixed when it starts, and the pairings that it is made of."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from ..arenas.arena import Scoring
from ..colors import BLACK, WHITE, Color
from ..errors import quoted
from .errors import InvalidContest
from .openings import derive_seed
from .results import GameResult, PairResult, check_scoring

Format = Literal["round-robin", "gauntlet", "swiss", "knockout"]
FORMATS: tuple[Format, ...] = get_args(Format)
FIXED_FORMATS: tuple[Format, ...] = ("round-robin", "gauntlet")
"""The formats in which who meets whom does not depend on any result."""


@dataclass(frozen=True, slots=True)
class Pairing:
    """The decision that two entrants play one pair of games, or that one has a bye.

    Attributes:
        round: The round, from 1.
        table: The number of the meeting within its round, from 1.
        leg: The number of the pair within its meeting, from 1.
        first: The entrant who is White in the first game and Black in the second.
        second: The other entrant, or None for a bye.
        absent: Those of the two who have withdrawn.
        scoring: How the pair is scored: "games" or "territory".
    """

    round: int
    table: int
    leg: int
    first: str
    second: str | None
    absent: tuple[str, ...] = ()
    scoring: Scoring = "games"

    @property
    def key(self) -> str:
        """The text `ROUND.TABLE.LEG`, which identifies the pairing within its contest."""
        return f"{self.round}.{self.table}.{self.leg}"

    @property
    def entrants(self) -> tuple[str, ...]:
        """The names of the two entrants, or of the one who has a bye."""
        return (self.first,) if self.second is None else (self.first, self.second)

    def opening_seed(self, seed: int, *, same_openings: bool) -> int:
        """Return the seed of this pair's opening, derived from the contest's `seed`.

        With `same_openings`, every round has the openings of the first.
        """
        return derive_seed(seed, "opening", 1 if same_openings else self.round, self.leg)

    def result(self, games: Iterable[GameResult]) -> PairResult:
        """Return the result to store for this pairing, given the results of its two games."""
        return PairResult(self.key, self.first, self.second, tuple(games), (), self.scoring)

    def walkover(self) -> PairResult | None:
        """Return the result of a bye or a withdrawal, or None if the games must be played."""
        if self.second is not None and not self.absent:
            return None
        seatings = () if self.second is None else (self.entrants, self.entrants[::-1])
        games = tuple(GameResult(w, b, self._walkover_winner(w, b)) for w, b in seatings)
        return PairResult(self.key, self.first, self.second, games, self.absent, self.scoring)

    def _walkover_winner(self, white: str, black: str) -> Color | None:
        """Return the colour of the entrant who has not withdrawn, or None if both have."""
        if white not in self.absent:
            return WHITE
        return None if black in self.absent else BLACK


@dataclass(frozen=True, slots=True)
class Schedule:
    """A contest's format and entrants. Making an invalid one raises `InvalidContest`.

    Attributes:
        format: "round-robin", "swiss", "knockout", or "gauntlet", in which the first entrant meets
            each of the others.
        entrants: Two or more different names, kept as a tuple.
        seed: The random seed of the seeding and the openings.
        pairs: The number of pairs of games that two entrants play when they meet.
        rounds: The number of Swiss rounds, or None for the default. No other format takes it.
        ranked: Whether `entrants` are listed strongest first. If not, they are seeded by lot.
        same_openings: Whether every meeting is played from the same `pairs` openings. Only a round
            robin or a gauntlet allows it.
        scoring: How each pair is scored: "games" or "territory".
    """

    format: Format
    entrants: Sequence[str]
    seed: int = 0
    pairs: int = 1
    rounds: int | None = None
    ranked: bool = False
    same_openings: bool = False
    scoring: Scoring = "games"

    def __post_init__(self) -> None:
        object.__setattr__(self, "entrants", tuple(self.entrants))
        if self.format not in FORMATS:
            raise InvalidContest(
                f"The format is one of {', '.join(FORMATS)}, not {quoted(self.format)}."
            )
        check_scoring(self.scoring)
        if len(self.entrants) < 2:
            raise InvalidContest(f"A contest needs at least 2 entrants, not {len(self.entrants)}.")
        [(name, times)] = Counter(self.entrants).most_common(1)
        if times > 1:
            raise InvalidContest(f"{times} entrants are called {quoted(name)}: names must differ.")
        if self.pairs < 1:
            raise InvalidContest(f"A meeting is at least 1 pair of games, not {self.pairs}.")
        if self.rounds is not None and self.format != "swiss":
            raise InvalidContest(f"Only Swiss takes a number of rounds, not a {self.format}.")
        if self.rounds is not None and self.rounds < 1:
            raise InvalidContest(f"Swiss needs at least 1 round, not {self.rounds}.")
        if self.same_openings and self.format not in FIXED_FORMATS:
            raise InvalidContest(f"Each round of a {self.format} has openings of its own.")

    @property
    def round_count(self) -> int:
        """The number of rounds.

        By default a Swiss has one more than a knockout, but no more than a round robin.
        """
        size = len(self.entrants)
        everyone, halvings = size - 1 + size % 2, (size - 1).bit_length()
        swiss = self.rounds or min(halvings + 1, everyone)
        counts = {"round-robin": everyone, "gauntlet": 1, "swiss": swiss, "knockout": halvings}
        return counts[self.format]

    @property
    def pair_count(self) -> int:
        """The number of pairs to be played, if nobody withdraws and no knockout match is tied."""
        size = len(self.entrants)
        if self.format in ("gauntlet", "knockout"):
            return (size - 1) * self.pairs
        return self.round_count * (size // 2) * self.pairs

    def seeding(self) -> list[str]:
        """Return the entrants from the top seed down: as listed if `ranked`, or else shuffled.

        The shuffle depends only on the contest's random seed and the names, not on their order.
        """
        if self.ranked:
            return list(self.entrants)
        return sorted(self.entrants, key=lambda name: (derive_seed(self.seed, "lot", name), name))

    def opening_seed(self, pairing: Pairing) -> int:
        """Return the random seed of a pairing's opening moves. A round's matches share them."""
        return pairing.opening_seed(self.seed, same_openings=self.same_openings)

    def meeting(self, round: int, table: int, first: str, second: str | None) -> list[Pairing]:
        """Return a pairing for each pair of games in one match, or byes if `second` is None."""
        legs = range(1, self.pairs + 1)
        return [Pairing(round, table, leg, first, second, (), self.scoring) for leg in legs]
