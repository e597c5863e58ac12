"""The lines that pass between a bot and whoever runs it. No I/O."""

import json
from dataclasses import asdict
from typing import Any

from voronoi_protocol import Game, IllegalMove, Point, Rules, format_position, side_of
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.arenas.spacing import least_square
from voronoi_protocol.errors import quoted
from voronoi_protocol.positions import P, Position

from ..errors import BotFault

PROTOCOL = 1
READY = {"ready": True}


def encode(message: object) -> bytes:
    return json.dumps(message, separators=(",", ":")).encode() + b"\n"


def start_request(seed: int) -> bytes:
    return encode({"type": "start", "protocol": PROTOCOL, "seed": seed})


def move_request(game: Game[Any]) -> bytes:
    """The whole position, so that a bot need remember nothing."""
    return encode(
        {
            "type": "move",
            **_rules(game.rules),
            "color": game.turn,
            "batch_sizes": list(game.batch_sizes),
            "time_left": game.time_left,
            "increment": game.increment,
            "white": [_point(point) for point in game.white],
            "black": [_point(point) for point in game.black],
            "moves": [[format_position(point) for point in batch] for batch in game.moves],
        }
    )


def read_ready(line: bytes) -> None:
    if _field(line, "ready", '{"ready": true}') is not True:
        raise _rubbish(line, '{"ready": true}')


def read_move(line: bytes, game: Game[P]) -> list[P]:
    """The legal batch in a reply."""
    example = json.dumps({"move": [ARENAS[game.rules.arena].example]})
    batch = _field(line, "move", example)
    if not isinstance(batch, list):
        raise _rubbish(line, example)
    try:
        return game.check(batch)
    except IllegalMove as error:
        raise illegal(error) from None


def illegal(error: IllegalMove) -> BotFault:
    return BotFault("illegal", f"The bot's move is illegal [{error.code}]. {error}")


def _rules(rules: Rules) -> dict[str, object]:
    """A spacing comes also as numbers, one of which tests a point exactly in 64-bit integers."""
    fields = asdict(rules)
    spacing = fields.pop("spacing")
    if spacing is None or rules.grid is None:
        return {"rules": fields}
    return {
        "rules": fields | {"spacing": format_position(spacing)},
        "spacing": {"float": float(spacing), "squared_steps": least_square(spacing, rules.grid)},
    }


def _point(point: Position) -> dict[str, object]:
    if isinstance(point, Point):
        return {"exact": format_position(point), "x": float(point.x), "y": float(point.y)}
    return {"exact": format_position(point), "float": float(point), "side": side_of(point)}


def _field(line: bytes, name: str, example: str) -> Any:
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
    raise _rubbish(line, example)


def _rubbish(line: bytes, example: str) -> BotFault:
    said = quoted(line[:400].decode(errors="replace").strip(), 80)
    return BotFault("rubbish", f"The bot printed {said} where a line like {example} was due.")
