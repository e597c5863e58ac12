"""The referee: from a game's log, a command and the time to new events, or a refusal.

    started ─▶ moved ─▶ moved ─▶ … ─▶ ended (score)
       │ before both have moved: abort, or no move in start_ms ─▶ ended (abort or forfeit)
       │ afterwards: the clock runs out ─▶ ended (timeout)
       │ or the mover has left, and the other claims ─▶ ended (forfeit)
       └ at any time: resign ─▶ ended (resign);  an outage ─▶ resumed

Nothing here reads a clock or changes its arguments.
"""

from collections.abc import Sequence
from math import ceil
from operator import eq
from typing import Any, Literal

from voronoi_protocol import (
    BLACK,
    WHITE,
    Color,
    IllegalMove,
    Refused,
    Rules,
    format_position,
    opponent,
)
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.gamelog import GameLog, second_id
from voronoi_protocol.messages import (
    Absence,
    Clock,
    Ended,
    GameEvent,
    Leg,
    Moved,
    Player,
    Score,
    Started,
)

from . import clocks


def start(
    game: str,
    now: int,
    players: tuple[Player, Player],
    rules: Rules,
    clock: Clock,
    *,
    start_ms: int,
    offers: Sequence[str] = (),
    opening: Sequence[list[str]] = (),
    leg: Leg | None = None,
) -> Started:
    """Build the first event of a new game. `players` are White and Black."""
    # A tournament game, or the second game of a pair, is forfeited by a player who does not move.
    bound = leg is not None and (leg.number == 2 or leg.tournament is not None)
    no_show: Literal["abort", "forfeit"] = "forfeit" if bound else "abort"
    return Started(
        game=game,
        number=0,
        at=now,
        white_ms=clock.initial_ms,
        black_ms=clock.initial_ms,
        white=players[0],
        black=players[1],
        rules=rules,
        clock=clock,
        start_ms=start_ms,
        no_show=no_show,
        opening=list(opening),
        offers=list(offers),
        leg=leg,
    )


def second_game(first: Started, ended: Ended) -> Started | None:
    """Return the start of a pair's second game once the first has ended, or None if none is due."""
    if first.leg is None or first.leg.number != 1 or ended.reason == "abort":
        return None
    return start(
        second_id(first.game),
        ended.at,
        (first.black, first.white),
        first.rules,
        first.clock,
        start_ms=first.start_ms,
        opening=first.opening,
        leg=first.leg.model_copy(update={"number": 2}),
    )


def overdue(
    log: GameLog, now: int, outages: Sequence[tuple[int, int]], lag_ms: int = clocks.MAX_LAG_MS
) -> list[GameEvent]:
    """Return the game event that the passing of time alone has made due, if any.

    That is a refund of clock time after a server outage, a loss on time, or a forfeit or abort
    because a first move never came.
    """
    if log.ended:
        return []
    if outages and outages[-1][1] > log.at:
        return [clocks.refund(log, now, outages)]
    if now <= log.deadline + lag_ms:
        return []
    if log.clocks_run:
        return [_ended_event(log, now, opponent(log.mover), "timeout")]
    if log.started.no_show == "forfeit":
        return [_ended_event(log, now, opponent(log.mover), "forfeit")]
    return [_ended_event(log, now, None, "abort")]


def move(
    color: Color, ply: int, points: list[Any], lag_ms: int, log: GameLog, now: int
) -> list[GameEvent]:
    """Validate a move and return its event, and the game's end if it is the last move.

    A repeat of a move that is in the log already gives no events.
    """
    if ply != len(log.moves) or log.ended:
        return _repeat_or_refuse(log, color, ply, points)
    game = log.game
    placed = game.spell(points, color)
    white_ms, black_ms, charged, forgiven = clocks.charge(log, now, lag_ms)
    moved: Moved = Moved.__pydantic_validator__.validate_python(  # a third quicker than a call
        {
            "game": log.started.game,
            "number": log.number,
            "at": now,
            "white_ms": white_ms,
            "black_ms": black_ms,
            "ply": ply,
            "color": color,
            "points": placed,
            "charged_ms": charged,
            "lag_ms": forgiven,
        }
    )
    if color == WHITE or len(placed) < game.left(BLACK):
        return [moved]
    final = game.copy()
    final.play(placed)
    white, black = final.score()
    ended = Ended(
        game=moved.game,
        number=moved.number + 1,
        at=now,
        white_ms=white_ms,
        black_ms=black_ms,
        winner=None if white == black else WHITE if white > black else BLACK,
        reason="score",
        score=Score(white=format_position(white), black=format_position(black)),
    )
    return [moved, ended]


def resign(color: Color, log: GameLog, now: int) -> list[GameEvent]:
    """Return the event for a side's resignation, or none if it has resigned already."""
    if log.ended is None:
        return [_ended_event(log, now, opponent(color), "resign")]
    if (log.ended.reason, log.ended.winner) == ("resign", opponent(color)):
        return []
    raise _game_over_error(log.ended)


def claim(color: Color, absence: Absence, log: GameLog, now: int) -> list[GameEvent]:
    """Return the event that awards `color` the game because of the opponent's `absence`."""
    if log.ended:
        if (log.ended.reason, log.ended.winner) == ("forfeit", color):
            return []
        raise _game_over_error(log.ended)
    due = log.claimable_at(absence)
    if absence.since is None:
        raise Refused("cannot_claim", "A game is claimed only from a person who has left it.")
    if due is None:
        raise Refused("cannot_claim", "A game is claimed on their turn, once both have moved.")
    if now < due:
        raise Refused("cannot_claim", f"They have {ceil((due - now) / 1000)} s left to come back.")
    return [_ended_event(log, now, color, "forfeit")]


def abort(log: GameLog, now: int) -> list[GameEvent]:
    """Return the event for a player's abort, which is allowed only before both have moved."""
    if log.ended is None and log.clocks_run:
        raise Refused("cannot_abort", "Both sides have moved: play on, or resign.")
    if log.ended is None and log.started.no_show == "forfeit":
        raise Refused("cannot_abort", "This game is part of a contest: play it, or resign.")
    return annul(log, now)


def annul(log: GameLog, now: int) -> list[GameEvent]:
    """Return the event that aborts a game at any stage, as the operator may."""
    if log.ended is None:
        return [_ended_event(log, now, None, "abort")]
    if log.ended.reason == "abort":
        return []
    raise _game_over_error(log.ended)


def _repeat_or_refuse(log: GameLog, color: Color, ply: int, points: list[Any]) -> list[GameEvent]:
    """Handle a move for the wrong ply or an ended game: accept an exact repeat, or else raise."""
    own = ply < log.ply and color == (BLACK if ply % 2 else WHITE)
    if own and _is_same_batch(log.moves[ply], points, log.started.rules):
        return []
    if log.ended:
        raise _game_over_error(log.ended)
    if color != log.mover:
        raise IllegalMove("out_of_turn", f"It is {log.mover.title()}'s turn, at ply {log.ply}.")
    raise Refused("wrong_ply", f"The game is at ply {log.ply}, not {ply}.")


def _is_same_batch(played: list[str], sent: list[Any], rules: Rules) -> bool:
    """Return whether the points that a client sent equal a played batch, in any notation."""
    if played == sent:
        return True
    arena = ARENAS[rules.arena]
    values = arena.positions_in(sent, len(sent))
    try:
        spelt = (format_position(arena.read(value, rules)) for value in values)
        return len(played) == len(values) and all(map(eq, played, spelt))
    except IllegalMove:
        return False


def _ended_event(log: GameLog, now: int, winner: Color | None, reason: str) -> Ended:
    """Build the event that ends a game without a score, with the clocks as they stand."""
    white_ms, black_ms = log.clocks(now)
    return Ended(
        game=log.started.game,
        number=log.number,
        at=now,
        white_ms=white_ms,
        black_ms=black_ms,
        winner=winner,
        reason=reason,
        score=None,
    )


def _game_over_error(ended: Ended) -> IllegalMove:
    return IllegalMove("game_over", f"The game is over, by {ended.reason}.")
