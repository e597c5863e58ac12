"""What is fixed when a contest starts, and the pairings that follow from it."""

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
"""Those in which no result decides who meets."""


@dataclass(frozen=True, slots=True)
class Pairing:
    """One pair of games: `first` is White in the first game and Black in the second.

    Rounds, tables in a round, and the pairs (legs) of one meeting all count from 1. A bye has no
    `second`. `absent` names those of the two who have withdrawn.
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
        """Unique in the contest, and the same whenever and wherever it is worked out."""
        return f"{self.round}.{self.table}.{self.leg}"

    @property
    def entrants(self) -> tuple[str, ...]:
        return (self.first,) if self.second is None else (self.first, self.second)

    def opening_seed(self, seed: int, *, same_openings: bool) -> int:
        """From the contest's `seed`. With `same_openings`, every round has those of the first."""
        return derive_seed(seed, "opening", 1 if same_openings else self.round, self.leg)

    def result(self, games: Iterable[GameResult]) -> PairResult:
        """The result to store once both games have ended."""
        return PairResult(self.key, self.first, self.second, tuple(games), (), self.scoring)

    def walkover(self) -> PairResult | None:
        """The result to store at once for a bye or a withdrawal. None if there is play."""
        if self.second is not None and not self.absent:
            return None
        seatings = () if self.second is None else (self.entrants, self.entrants[::-1])
        games = tuple(GameResult(w, b, self._walkover_winner(w, b)) for w, b in seatings)
        return PairResult(self.key, self.first, self.second, games, self.absent, self.scoring)

    def _walkover_winner(self, white: str, black: str) -> Color | None:
        if white not in self.absent:
            return WHITE
        return None if black in self.absent else BLACK


@dataclass(frozen=True, slots=True)
class Schedule:
    """A contest's format and field. Every meeting is `pairs` pairs of games.

    In a gauntlet the first entrant meets each of the others. `rounds` is for Swiss. Seeding is by
    lot, unless `ranked` says that the entrants are listed strongest first. With `same_openings`,
    every meeting of a round robin or a gauntlet is played from the same `pairs` openings.
    `scoring` passes to every pairing, and from there to its result.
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
        """How many rounds there are. Swiss has one more than a knockout unless told otherwise."""
        size = len(self.entrants)
        everyone, halvings = size - 1 + size % 2, (size - 1).bit_length()
        swiss = self.rounds or min(halvings + 1, everyone)
        counts = {"round-robin": everyone, "gauntlet": 1, "swiss": swiss, "knockout": halvings}
        return counts[self.format]

    @property
    def pair_count(self) -> int:
        """How many pairs are played if nobody withdraws and no knockout match is level."""
        size = len(self.entrants)
        if self.format in ("gauntlet", "knockout"):
            return (size - 1) * self.pairs
        return self.round_count * (size // 2) * self.pairs

    def seeding(self) -> list[str]:
        """The entrants from top seed down. The lot does not depend on how they were listed."""
        if self.ranked:
            return list(self.entrants)
        return sorted(self.entrants, key=lambda name: (derive_seed(self.seed, "lot", name), name))

    def opening_seed(self, pairing: Pairing) -> int:
        """The seed for `random_opening`. All tables of a round get the same openings."""
        return pairing.opening_seed(self.seed, same_openings=self.same_openings)

    def meeting(self, round: int, table: int, first: str, second: str | None) -> list[Pairing]:
        """The pairs that two entrants play when they meet. A bye is worth as many."""
        legs = range(1, self.pairs + 1)
        return [Pairing(round, table, leg, first, second, (), self.scoring) for leg in legs]
