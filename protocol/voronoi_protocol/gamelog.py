"""The state of an online game, built up from its numbered events. Servers and clients share it."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from .colors import BLACK, WHITE, Color, color_of_ply
from .game import Game
from .messages import Absence, Ended, GameEvent, GameSummary, Moved, Resumed, Started
from .records import RECORD_FORMAT, Record

__all__ = ["GameLog", "second_id"]


class GameLog:
    """The moves, clocks and result of an online game, as given by its events so far.

    Times are in milliseconds, and moments count from 1970 on the server's clock.

    Attributes:
        started: The first event, which has the players, the rules and the clock.
        ended: The last event, or None while the game is live.
        number: The number that the next event must have.
        at: The moment of the latest event.
        moves: Each batch as text, the opening's included.
        charged_ms: The time that each batch cost its player.
        refunds: The `ply`, `color` and `ms` of each refund for an outage of the server.
        mover: The side to move.
        turn_at: The moment when the current turn began.
        white_ms, black_ms: Each side's time left at `turn_at`.
        credit_ms: The time refunded to the mover during the current turn.
        clocks_run: Whether both sides have moved. Until then a move must come within
            `started.start_ms`, and is not charged.
        deadline: The moment by which the mover must move.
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
        """Start from a game's first event, and apply the `events` that follow it."""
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
        """Apply an online game's next event. Raise `ValueError` if it is out of sequence."""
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
        """The current board, which callers must not change. Each move is replayed only once."""
        for batch in self.moves[self._replayed :]:
            self._game.play(batch)
            self._replayed += 1
        return self._game

    @property
    def ply(self) -> int:
        """The number of moves so far, the opening's included."""
        return len(self.moves)

    def clocks(self, now: int) -> tuple[int, int]:
        """Return White's and Black's time left, in milliseconds, at the moment `now`."""
        if self.ended or not self.clocks_run:
            return self.white_ms, self.black_ms
        spent = max(0, now - self.turn_at - self.credit_ms)
        if self.mover == WHITE:
            return max(0, self.white_ms - spent), self.black_ms
        return self.white_ms, max(0, self.black_ms - spent)

    def claimable_at(self, absence: Absence) -> int | None:
        """Return the moment from which an absent player's opponent may claim the game.

        Return None if the player is back, or unless it is that player's turn on a running clock.
        """
        is_on_the_clock = self.clocks_run and not self.ended and self.mover == absence.color
        if absence.since is None or not is_on_the_clock:
            return None
        return max(absence.since, self.at) + absence.wait_ms

    def color_of(self, name: str, former_name: str | None = None) -> Color | None:
        """Return the side played under `name` or else `former_name`, or None for a spectator."""
        if name == self.started.white.name:
            return WHITE
        if name == self.started.black.name:
            return BLACK
        return self.color_of(former_name) if former_name else None

    def summary(self, ended: Ended | None = None) -> GameSummary:
        """Return the players, rules and result of an online game, as lists of games show them.

        Pass `ended` to include a result that has not been applied yet.
        """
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
        """Return the game's record so far, with the score recomputed from the moves."""
        started, ended = self.started, self.ended
        return Record.of(
            self.game,
            started.white.name,
            started.black.name,
            id=started.game,
            winner=ended.winner if ended else None,
            reason=ended.reason if ended else None,
            extra=self._extra_fields(),
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the game's record so far as JSON data, without replaying the moves."""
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
            **self._extra_fields(),
        }

    def _extra_fields(self) -> dict[str, Any]:
        """Return the fields that an online game adds to its record, such as clock and dates."""
        started, ended = self.started, self.ended
        data: dict[str, Any] = {
            "clock": started.clock.model_dump(),
            "charged_ms": list(self.charged_ms),
            "refunds": list(self.refunds),
            "started_at": _iso_time(started.at),
            "ended_at": _iso_time(ended.at) if ended else None,
        }
        if started.opening:
            data["opening_plies"] = len(started.opening)
        if started.leg:
            data["leg"] = started.leg.model_dump()
        return data


def second_id(pair: str) -> str:
    """Return the id of a pair's second game, given the pair's id, which is its first game's."""
    return f"{pair}-2"


def _iso_time(at: int) -> str:
    """Format milliseconds since 1970 as an ISO 8601 time in UTC."""
    return datetime.fromtimestamp(at / 1000, UTC).isoformat(timespec="milliseconds")
