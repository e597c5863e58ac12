"""One moment of a game, as a player or a spectator sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil
from typing import Any, NamedTuple

from voronoi_protocol import BLACK, WHITE, Color, Game, IllegalMove, Record, describe_result
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.numerals import margin, percent, spell

from ..analysis import describe
from ..drawing import DRAWERS
from ..drawing.markers import SYMBOLS, TERRITORY
from ..drawing.styles import Line, View, Viewport, length, shortened, tabulated, wrapped
from ..text import counted
from .move_input import read_positions

_LOW_SECONDS = 10  # seconds
_MOST_NAMED = 4  # positions in one sentence


class Times(NamedTuple):
    """Seconds on each clock and, until the clocks run, for the first move."""

    white: float
    black: float
    to_start: float | None = None


@dataclass(frozen=True, eq=False)
class GameView(View):
    """`names` are White's and Black's. `you` is None for a spectator, `result` until the end."""

    title: str
    game: Game[Any]
    names: tuple[str, str]
    you: Color | None = None
    result: Record | None = None
    times: Callable[[], Times] | None = None
    keypoints: bool = False
    caption: str | None = None
    """Shown instead of whose turn it is."""

    def is_news_since(self, old: "GameView | None") -> bool:
        awaits_result = self.game.turn is None and not self.result
        is_same = old and (self.game.moves, self.result) == (old.game.moves, old.result)
        return not is_same and not awaits_result

    def head(self, width: int) -> list[Line]:
        rows = [self._row(WHITE), self._row(BLACK)]
        spare = width - max(map(length, tabulated(rows)))
        room = max(length([row[1]]) for row in rows) + spare
        if room < 10:  # the names get a line of their own
            names = wrapped(" v ".join(row.pop(1)[1] for row in rows), width)
            if max(map(length, tabulated(rows))) > width:
                for row, color in zip(rows, SYMBOLS, strict=True):
                    row[0] = color, row[0][1][0] + SYMBOLS[color] + color[0].upper()
            return [*names, *tabulated(rows)]
        for row in rows:
            row[1] = row[1][0], shortened(row[1][1], room)
        return [[("dim", shortened(self.title, width))], *tabulated(rows)]

    def body(self, viewport: Viewport) -> list[Line]:
        game, pending, told = self._preview(viewport.typed) or (self.game, [], self._last_move())
        words = wrapped(told, viewport.width) if told else [[]]
        if self.keypoints:
            text = shortened(_empty_keypoints(game), 2 * viewport.width - 20)
            words += wrapped(text, viewport.width, "dim")
        room = viewport._replace(height=viewport.height - len(words))
        return DRAWERS[game.rules.arena](game, room, pending) + words

    def foot(self, width: int) -> list[Line]:
        if self.result:
            return wrapped(verdict(self.result, self.you), width, "bold")
        turn, sizes = self.game.turn, self.game.batch_sizes
        if self.caption is not None or turn is None:
            return wrapped(self.caption, width, "bold") if self.caption else []
        text = f"{turn.title()} is thinking."
        if turn == self.you:
            least = f"{sizes[0]} to " * (len(sizes) > 1)
            most = counted(sizes[-1], "point", commas=False)
            text = f"Your move, as {turn.title()}: place {least}{most}."
        if self.times and (seconds := self.times().to_start) is not None:
            text += f" First move within {clock_face(seconds)}."
        return wrapped(text, width, "bold" if turn == self.you else "dim")

    def spoken(self, width: int) -> list[Line]:
        times = self.times and self.times()
        sentences = [f"{self.title}."] * (self.game.ply < 2) + [self._last_move(self.game.rules.n)]
        for side, color in enumerate(SYMBOLS):
            facts = [self.names[side] + " (you)" * (color == self.you)]
            facts += [percent(self.game.score()[side])] * bool(self.game.ply)
            facts += [f"{self.game.left(color)} left"] + (
                [clock_face(times[side] or 0)] if times else []
            )
            sentences.append(f"{color.title()}: {', '.join(facts)}.")
        sentences += [_empty_keypoints(self.game)] if self.keypoints else []
        return [[("", each)] for each in sentences if each] + self.foot(10_000)

    def _preview(self, typed: str) -> tuple[Game[Any], list[Any], str] | None:
        """The game after what is typed, or the points so far of a longer batch, and a sentence."""
        game, rules = self.game.copy(), self.game.rules
        if not typed.strip() or self.result or not game.turn or game.turn != self.you:
            return None
        try:
            points, least = read_positions(typed, game), game.batch_sizes[0]
            if 0 < len(points) < least:
                pending = [ARENAS[rules.arena].read(point, rules) for point in points]
                if len({*pending} - {*game.white, *game.black}) < len(pending):
                    return None
                return game, pending, f"Preview of {len(pending)} of the {least} points."
            game.play(points)
        except IllegalMove as refusal:
            # Any other line may be unfinished, and Enter will say what is wrong with it.
            return (game, [], str(refusal)) if refusal.code == "too_close" else None
        return game, [], f"Preview of {_last_batch(game)}. {standing(game)}"

    def _row(self, color: Color) -> Line:
        side, moving = color != WHITE, not self.result and self.game.turn == color
        weight = "bold" if moving else ""
        row = [
            (
                color,
                f"{'►' if moving else ' '} {SYMBOLS[color]} {color.title()} {TERRITORY[color] * 2}",
            ),
            (weight, self.names[side] + " (you)" * (color == self.you)),
            (color, f"{percent(self.game.score()[side]) if self.game.ply else '-':>6}"),
            ("", f"{self.game.left(color)} left"),
        ]
        if self.times:
            times = self.times()
            seconds = times.black if side else times.white
            row.append(("alarm" if seconds < _LOW_SECONDS else weight, clock_face(seconds)))
        return row

    def _last_move(self, most: int = _MOST_NAMED) -> str:
        if not self.game.ply:
            return ""
        mover = "White" if self.game.ply % 2 else "Black"
        played = f"{mover} played {_last_batch(self.game, most)}."
        return f"{played} {standing(self.game)}" if self.game.turn else played


def standing(game: Game[Any]) -> str:
    white, black = game.score()
    if white == black:
        return "The shares are equal."
    verb = "leads" if game.turn else "wins"
    return f"{'White' if white > black else 'Black'} {verb} by {margin((white, black))}."


def verdict(record: Record, you: Color | None) -> str:
    text = describe_result(record, percent=True)
    if you is None or record.winner is None:
        return text
    return f"{text} {'You win!' if record.winner == you else 'You lose.'}"


def clock_face(seconds: float) -> str:
    if seconds < 9.95:
        return f"0:{seconds:04.1f}"
    minutes, rest = divmod(ceil(seconds), 60)
    return (
        f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
    )


def _empty_keypoints(game: Game[Any]) -> str:
    empty = [spell(key.position) for key in describe(game).keypoints if not key.owner]
    return f"Empty keypoints: {' '.join(empty) or 'none'}"


def _last_batch(game: Game[Any], most: int = _MOST_NAMED) -> str:
    batch = game.moves[-1]
    return " ".join(map(spell, batch)) if len(batch) <= most else f"{len(batch)} points"
