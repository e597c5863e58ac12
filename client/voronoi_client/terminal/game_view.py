"""One moment of a game, as a player or a spectator sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

from voronoi_protocol import BLACK, WHITE, Color, Game, IllegalMove, Record, describe_result
from voronoi_protocol.numerals import amount, percent, spell

from ..analysis import describe
from ..drawing import DRAWERS
from ..drawing.markers import SYMBOLS, TERRITORY
from ..drawing.styles import Line, View, Viewport, length, shortened, tabulated, wrapped
from ..text import counted
from .move_input import read_batch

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
    game: Game
    names: tuple[str, str]
    you: Color | None = None
    result: Record | None = None
    times: Callable[[], Times] | None = None
    keypoints: bool = False
    caption: str | None = None
    """Shown instead of whose turn it is."""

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
        game, told = self.game, self._last_move()
        if viewport.typed.strip() and not self.result and game.turn and game.turn == self.you:
            try:
                batch = read_batch(viewport.typed, game)
            except IllegalMove:
                pass  # it is not finished yet, and Enter will say what is wrong
            else:
                game = game.copy()
                game.play(batch)
                told = f"Preview of {_last_batch(game)}. {standing(game)}"
        words = wrapped(told, viewport.width) if told else [[]]
        if self.keypoints:
            empty = [spell(key.position) for key in describe(game).keypoints if not key.owner]
            text = f"Empty keypoints: {' '.join(empty) or 'none'}"
            words += wrapped(shortened(text, 2 * viewport.width - 20), viewport.width, "dim")
        room = viewport._replace(height=viewport.height - len(words))
        return DRAWERS[game.rules.arena].text(game, room) + words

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

    @cached_property
    def _shares(self) -> tuple[Fraction, Fraction]:
        return self.game.score()

    def _row(self, color: Color) -> Line:
        side, moving = color != WHITE, not self.result and self.game.turn == color
        weight = "bold" if moving else ""
        row = [
            (
                color,
                f"{'►' if moving else ' '} {SYMBOLS[color]} {color.title()} {TERRITORY[color] * 2}",
            ),
            (weight, self.names[side] + " (you)" * (color == self.you)),
            (color, f"{percent(self._shares[side]):>6}"),
            ("", f"{self.game.left(color)} left"),
        ]
        if self.times:
            times = self.times()
            seconds = times.black if side else times.white
            row.append(("alarm" if seconds < _LOW_SECONDS else weight, clock_face(seconds)))
        return row

    def _last_move(self) -> str:
        if not self.game.ply:
            return ""
        played = f"{'White' if self.game.ply % 2 else 'Black'} played {_last_batch(self.game)}."
        return f"{played} {standing(self.game)}" if self.game.turn else played


def standing(game: Game) -> str:
    white, black = game.score()
    if white == black:
        return "The shares are equal."
    verb = "leads" if game.turn else "wins"
    return f"{'White' if white > black else 'Black'} {verb} by {amount(abs(white - black))}."


def verdict(record: Record, you: Color | None) -> str:
    text = describe_result(record)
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


def _last_batch(game: Game) -> str:
    batch = game.moves[-1]
    return " ".join(map(spell, batch)) if len(batch) <= _MOST_NAMED else f"{len(batch)} points"
