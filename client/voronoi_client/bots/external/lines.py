"""Encoding requests to a bot process as JSON lines, and parsing its replies. No I/O."""

import json
from dataclasses import asdict
from typing import Any

from voronoi_protocol import Game, IllegalMove, Point, Rules, format_position, side_of
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.spacing import min_squared_distance
from voronoi_protocol.errors import quoted
from voronoi_protocol.positions import P, Position

from ..errors import BotFault

PROTOCOL = 1
READY = {"ready": True}


def encode(message: object) -> bytes:
    """Return a message as one line of compact JSON."""
    return json.dumps(message, separators=(",", ":")).encode() + b"\n"


def start_request(seed: int) -> bytes:
    """Return the first line that a bot is sent, with the protocol's version and its seed."""
    return encode({"type": "start", "protocol": PROTOCOL, "seed": seed})


def move_request(game: Game[Any]) -> bytes:
    """Return the line that asks a bot for a move. It has the whole game, so bots need no state."""
    return encode(
        {
            "type": "move",
            **_rules_fields(game.rules),
            "color": game.turn,
            "batch_sizes": list(game.batch_sizes),
            "time_left": game.time_left,
            "increment": game.increment,
            "white": [_point_fields(point) for point in game.white],
            "black": [_point_fields(point) for point in game.black],
            "moves": [[format_position(point) for point in batch] for batch in game.moves],
        }
    )


def read_ready(line: bytes) -> None:
    """Raise `BotFault` unless a bot's reply says that it is ready."""
    if _reply_field(line, "ready", '{"ready": true}') is not True:
        raise _malformed_reply(line, '{"ready": true}')


def read_move(line: bytes, game: Game[P]) -> list[P]:
    """Return the batch in a bot's reply, or raise `BotFault` if it is malformed or illegal."""
    example = json.dumps({"move": [ARENAS[game.rules.arena].example]})
    batch = _reply_field(line, "move", example)
    if not isinstance(batch, list):
        raise _malformed_reply(line, example)
    try:
        return game.check(batch)
    except IllegalMove as error:
        raise illegal_move_fault(error) from None


def illegal_move_fault(error: IllegalMove) -> BotFault:
    """Return the `BotFault` that reports an illegal move."""
    return BotFault("illegal", f"The bot's move is illegal [{error.code}]. {error}")


def _rules_fields(rules: Rules) -> dict[str, object]:
    """Return the JSON fields that describe the rules, in the request for an `exec:` bot's move.

    The least distance between points, if any, is also given as a float and in squared grid steps.
    The second lets a bot check it exactly in 64-bit integers.
    """
    fields = asdict(rules)
    spacing = fields.pop("spacing")
    if spacing is None or rules.grid is None:
        return {"rules": fields}
    return {
        "rules": fields | {"spacing": format_position(spacing)},
        "spacing": {
            "float": float(spacing),
            "squared_steps": min_squared_distance(spacing, rules.grid),
        },
    }


def _point_fields(point: Position) -> dict[str, object]:
    """Return a position as a move request gives it: as exact text, and as floats."""
    if isinstance(point, Point):
        return {"exact": format_position(point), "x": float(point.x), "y": float(point.y)}
    return {"exact": format_position(point), "float": float(point), "side": side_of(point)}


def _reply_field(line: bytes, name: str, example: str) -> Any:
    """Return the field `name` of a bot's reply, or raise `BotFault` for an error or a bad line."""
    try:
        reply = json.loads(line.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        reply = None
    if isinstance(reply, dict):
        if name in reply:
            return reply[name]
        if isinstance(reply.get("error"), str):
            code = reply["code"] if reply.get("code") in ("missing", "illegal") else "crash"
            raise BotFault(code, reply["error"][:500])
    raise _malformed_reply(line, example)


def _malformed_reply(line: bytes, example: str) -> BotFault:
    """Return the `BotFault` for a line that is not a reply like `example`."""
    printed = quoted(line[:400].decode(errors="replace").strip(), 80)
    return BotFault("rubbish", f"The bot printed {printed} where a line like {example} was due.")
