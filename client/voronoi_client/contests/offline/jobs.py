"""The jobs that a worker runs: checking that a bot starts, and refereeing a pair of games."""

from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from voronoi_protocol import BLACK, WHITE, Color, Game, Record, Rules, opponent
from voronoi_protocol.contests import derive_seed, random_opening

from ...bots.external import BotFault
from ...bots.external.system import end_orphans
from ..entrants import Entrant
from .played import Fault, PlayedGame, PlayedPair
from .running_bot import RunningBot
from .settings import Limits
from .stalls import SKIPPED, STALLS_IN_A_ROW, Stage


@dataclass(frozen=True)
class StartJob:
    """A job that starts a bot once, and returns its fault, or None if it starts."""

    entrant: Entrant
    limits: Limits

    def __call__(self) -> Fault | None:
        with closing(RunningBot(self.entrant, self.limits)) as bot:
            try:
                bot.start(0)
            except BotFault as fault:
                return bot.explain(fault)
        return None


@dataclass(frozen=True)
class PairJob:
    """A job that plays a pair of games. They depend on these fields alone, and not on the worker.

    With `same_seeds`, a bot's seed depends on the opening and its colour, and not on the pairing. A
    bot in `skipped` is not run. It fails at once at the stage where it has always failed, so its
    opponent gets the result that waiting would have given.
    """

    key: str
    first: Entrant
    second: Entrant
    rules: Rules
    limits: Limits
    random_plies: int
    opening_seed: int
    same_seeds: bool = False
    skipped: dict[str, Stage] = field(default_factory=dict)

    def __call__(self) -> PlayedPair:
        opening = random_opening(self.rules, self.random_plies, self.opening_seed)
        return (
            self._play(f"{self.key}.a", {WHITE: self.first, BLACK: self.second}, opening),
            self._play(f"{self.key}.b", {WHITE: self.second, BLACK: self.first}, opening),
        )

    def _play(
        self, id: str, players: dict[Color, Entrant], opening: list[list[Fraction]]
    ) -> PlayedGame:
        """Referee one game from `opening`, until it ends or a bot forfeits."""
        game = Game(self.rules, opening)
        bots = {color: RunningBot(entrant, self.limits) for color, entrant in players.items()}
        faults: dict[Color, Fault] = {}
        reason = "forfeit"
        with closing(bots[WHITE]), closing(bots[BLACK]):
            for color, bot in bots.items():
                if stage := self.skipped.get(players[color].name):
                    if stage == "start":
                        faults[color] = _skipped_fault(players[color], "did not start")
                    continue
                try:
                    bot.start(derive_seed(self.opening_seed, "" if self.same_seeds else id, color))
                except BotFault as fault:
                    faults[color] = bot.explain(fault)
            while not faults and (mover := game.turn):
                if players[mover].name in self.skipped:
                    faults[mover] = _skipped_fault(players[mover], "ran out of time")
                    break
                try:
                    bots[mover].move(game)
                except BotFault as fault:
                    faults[mover] = bots[mover].explain(fault)
                    reason = "timeout" if fault.code == "timeout" else reason
        end_orphans()  # what a crashed bot left running would slow the second game
        seconds = {color: bot.seconds for color, bot in bots.items()}
        extra: dict[str, Any] = {"random_plies": len(opening), "seconds": seconds}
        if faults:
            extra["faults"] = [fault._asdict() for fault in faults.values()]
        winner = opponent(*faults) if len(faults) == 1 else None
        names = players[WHITE].name, players[BLACK].name
        reason = reason if winner else "abort"  # if neither started, neither has earned a point
        record = Record.of(game, *names, id=id, winner=winner, reason=reason, extra=extra)
        return PlayedGame.of(record)


def _skipped_fault(entrant: Entrant, failure: str) -> Fault:
    """Return the fault of a bot that forfeits unplayed, as it keeps timing out or not starting."""
    message = f"Forfeited at once, since the bot {failure} in {STALLS_IN_A_ROW} games in a row."
    return Fault(entrant.name, SKIPPED, message, [])
