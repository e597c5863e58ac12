"""A refereed game as a fold over its numbered events. Servers and clients share it."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from .colors import BLACK, WHITE, Color, color_of_ply
from .game import Game
from .messages import Absence, Ended, GameEvent, GameSummary, Moved, Resumed, Started
from .records import RECORD_FORMAT, Record

__all__ = ["GameLog", "second_id"]


class GameLog:
    """What the events so far add up to. Times are milliseconds on the server's clock.

    `number` is that of the next event. `white_ms` and `black_ms` are the clocks as the current
    turn began, which was at `turn_at`; `credit_ms` has been refunded for it since. `mover` must
    move by `deadline`: by their clock once `clocks_run`, and until both have moved by `start_ms`.
    """

    __slots__ = (
        "_game",
        "_replayed",
        "at",
        "black_ms",
        "charged_ms",
        "clocks_run",
        "credit_ms",
        "deadline",
        "ended",
        "mover",
        "moves",
        "number",
        "refunds",
        "started",
        "turn_at",
        "white_ms",
    )

    def __init__(self, started: Started, events: Iterable[GameEvent] = ()) -> None:
        self.started = started
        self.ended: Ended | None = None
        self.number = 1
        self.at = self.turn_at = started.at
        self.white_ms, self.black_ms = started.white_ms, started.black_ms
        self.credit_ms = 0
        self.moves = list(started.opening)
        self.charged_ms = [0] * len(self.moves)
        self.refunds: list[dict[str, Any]] = []
        self._game, self._replayed = Game(started.rules), 0
        self.mover = color_of_ply(len(self.moves))
        self.clocks_run = False
        self.deadline = started.at + started.start_ms
        for event in events:
            self.apply(event)

    def apply(self, event: GameEvent) -> None:
        if event.number != self.number:
            raise ValueError(f"Event {self.number} comes next, not {event.number}.")
        self.number += 1
        at = self.at = event.at
        if type(event) is Resumed:
            self.credit_ms += event.refund_ms
            self.deadline += event.refund_ms
            self.refunds.append({"ply": self.ply, "color": event.color, "ms": event.refund_ms})
            return
        self.white_ms, self.black_ms = event.white_ms, event.black_ms
        self.turn_at, self.credit_ms = at, 0
        if type(event) is Moved:
            self.moves.append(event.points)
            self.charged_ms.append(event.charged_ms)
            if self.mover == WHITE:
                self.mover, left = BLACK, self.black_ms
            else:
                self.mover, left = WHITE, self.white_ms
            if not self.clocks_run:
                self.clocks_run = len(self.moves) == len(self.started.opening) + 2
            self.deadline = at + (left if self.clocks_run else self.started.start_ms)
        elif type(event) is Ended:
            self.ended = event

    @property
    def game(self) -> Game:
        """The board, not to be changed. Moves are replayed only once somebody looks at it."""
        for batch in self.moves[self._replayed :]:
            self._game.play(batch)
            self._replayed += 1
        return self._game

    @property
    def ply(self) -> int:
        return len(self.moves)

    def clocks(self, now: int) -> tuple[int, int]:
        """White's time and Black's at `now`."""
        if self.ended or not self.clocks_run:
            return self.white_ms, self.black_ms
        spent = max(0, now - self.turn_at - self.credit_ms)
        if self.mover == WHITE:
            return max(0, self.white_ms - spent), self.black_ms
        return self.white_ms, max(0, self.black_ms - spent)

    def claimable_at(self, absence: Absence) -> int | None:
        """When the game can be claimed from that player, if it is their turn on a running clock."""
        if (
            absence.since is None
            or self.ended
            or not self.clocks_run
            or self.mover != absence.color
        ):
            return None
        return max(absence.since, self.at) + absence.wait_ms

    def color_of(self, name: str, former_name: str | None = None) -> Color | None:
        """The side that a player has, under either name, or None for a spectator."""
        if name == self.started.white.name:
            return WHITE
        if name == self.started.black.name:
            return BLACK
        return self.color_of(former_name) if former_name else None

    def summary(self, ended: Ended | None = None) -> GameSummary:
        """As the game stands, or as it will once `ended` is in its log."""
        started, ended = self.started, ended or self.ended
        return GameSummary(
            id=started.game,
            white=started.white,
            black=started.black,
            rules=started.rules,
            clock=started.clock,
            started_at=started.at,
            leg=started.leg,
            winner=ended.winner if ended else None,
            reason=ended.reason if ended else None,
            score=ended.score if ended else None,
        )

    def record(self) -> Record:
        """The record so far, with the score worked out afresh from the moves."""
        started, ended = self.started, self.ended
        return Record.of(
            self.game,
            started.white.name,
            started.black.name,
            id=started.game,
            winner=ended.winner if ended else None,
            reason=ended.reason if ended else None,
            extra=self._extra(),
        )

    def to_dict(self) -> dict[str, Any]:
        """The record so far as JSON data, which needs no replay."""
        started, ended = self.started, self.ended
        return {
            "format": RECORD_FORMAT,
            "id": started.game,
            "rules": started.rules.to_dict(),
            "players": {WHITE: started.white.name, BLACK: started.black.name},
            "moves": [list(points) for points in self.moves],
            "score": ended.score.model_dump() if ended and ended.score else None,
            "winner": ended.winner if ended else None,
            "reason": ended.reason if ended else None,
            **self._extra(),
        }

    def _extra(self) -> dict[str, Any]:
        started, ended = self.started, self.ended
        data: dict[str, Any] = {
            "clock": started.clock.model_dump(),
            "charged_ms": list(self.charged_ms),
            "refunds": list(self.refunds),
            "started_at": _date(started.at),
            "ended_at": _date(ended.at) if ended else None,
        }
        if started.opening:
            data["opening_plies"] = len(started.opening)
        if started.leg:
            data["leg"] = started.leg.model_dump()
        return data


def second_id(pair: str) -> str:
    """The id of a pair's second game. The pair itself has the id of its first."""
    return f"{pair}-2"


def _date(at: int) -> str:
    return datetime.fromtimestamp(at / 1000, UTC).isoformat(timespec="milliseconds")
