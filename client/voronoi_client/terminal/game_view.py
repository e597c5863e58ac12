"""One moment of a game, as a player or a spectator sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil
from typing import Any, NamedTuple

from voronoi_protocol import BLACK, WHITE, Color, Game, IllegalMove, Record, describe_result
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.numerals import format_short, margin, percent

from ..analysis import describe
from ..drawing import DRAWERS
from ..drawing.markers import SYMBOLS, TERRITORY
from ..drawing.styles import TextLine, View, Viewport, line_width, shortened, tabulated, wrapped
from ..text import counted
from .move_input import parse_positions

_LOW_SECONDS = 10  # a clock with less is shown in red
_MOST_NAMED = 4  # positions in one sentence


class ClockTimes(NamedTuple):
    """The seconds on each clock and, until the clocks run, those left for the first move."""

    white: float
    black: float
    to_start: float | None = None


@dataclass(frozen=True, eq=False)
class GameView(View):
    """A snapshot of a game: the players, the board, and whose turn it is or who won.

    `names` are White's and Black's. `you` is None for a spectator, and `result` is None until the
    end. `times` returns the running clocks, and `keypoints` lists the empty keypoints.
    """

    title: str
    game: Game[Any]
    names: tuple[str, str]
    you: Color | None = None
    result: Record | None = None
    times: Callable[[], ClockTimes] | None = None
    keypoints: bool = False
    caption: str | None = None
    """The text to show in place of whose turn it is."""

    def has_changed_since(self, old: "GameView | None") -> bool:
        """Return whether the moves or the result differ from an older view's.

        A full board whose result has not arrived yet does not count, so the end is drawn once.
        """
        awaits_result = self.game.turn is None and not self.result
        is_same = old and (self.game.moves, self.result) == (old.game.moves, old.result)
        return not is_same and not awaits_result

    def head(self, width: int) -> list[TextLine]:
        """Return the title, and a row for each player with their share, points left and clock."""
        rows = [self._player_row(WHITE), self._player_row(BLACK)]
        spare = width - max(map(line_width, tabulated(rows)))
        room = max(line_width([row[1]]) for row in rows) + spare
        if room < 10:  # the names get a line of their own
            names = wrapped(" v ".join(row.pop(1)[1] for row in rows), width)
            if max(map(line_width, tabulated(rows))) > width:
                for row, color in zip(rows, SYMBOLS, strict=True):
                    row[0] = color, row[0][1][0] + SYMBOLS[color] + color[0].upper()
            return [*names, *tabulated(rows)]
        for row in rows:
            row[1] = row[1][0], shortened(row[1][1], room)
        return [[("dim", shortened(self.title, width))], *tabulated(rows)]

    def body(self, viewport: Viewport) -> list[TextLine]:
        """Return the board, with a preview of any move being typed, and a sentence about it."""
        preview = self._preview(viewport.typed)
        game, pending, sentence = preview or (self.game, [], self._describe_last_move())
        words = wrapped(sentence, viewport.width) if sentence else [[]]
        if self.keypoints:
            text = shortened(_list_empty_keypoints(game), 2 * viewport.width - 20)
            words += wrapped(text, viewport.width, "dim")
        room = viewport._replace(height=viewport.height - len(words))
        return DRAWERS[game.rules.arena](game, room, pending) + words

    def foot(self, width: int) -> list[TextLine]:
        """Return the result, or else the caption, or else whose turn it is."""
        if self.result:
            return wrapped(describe_outcome(self.result, self.you), width, "bold")
        turn, sizes = self.game.turn, self.game.batch_sizes
        if self.caption is not None or turn is None:
            return wrapped(self.caption, width, "bold") if self.caption else []
        text = f"{turn.title()} is thinking."
        if turn == self.you:
            least = f"{sizes[0]} to " * (len(sizes) > 1)
            most = counted(sizes[-1], "point", commas=False)
            text = f"Your move, as {turn.title()}: place {least}{most}."
        if self.times and (seconds := self.times().to_start) is not None:
            text += f" First move within {format_clock(seconds)}."
        return wrapped(text, width, "bold" if turn == self.you else "dim")

    def spoken(self, width: int) -> list[TextLine]:
        """Return the game as sentences with no board, for a screen reader."""
        times = self.times and self.times()
        sentences = [f"{self.title}."] if self.game.ply < 2 else []
        sentences.append(self._describe_last_move(self.game.rules.n))
        for side, color in enumerate(SYMBOLS):
            facts = [self.names[side] + " (you)" * (color == self.you)]
            facts += [percent(self.game.score()[side])] * bool(self.game.ply)
            facts.append(f"{self.game.left(color)} left")
            facts += [format_clock(times[side] or 0)] if times else []
            sentences.append(f"{color.title()}: {', '.join(facts)}.")
        sentences += [_list_empty_keypoints(self.game)] if self.keypoints else []
        return [[("", each)] for each in sentences if each] + self.foot(10_000)

    def _preview(self, typed: str) -> tuple[Game[Any], list[Any], str] | None:
        """Return the board, the pending points and a sentence that preview a half-typed move.

        A whole batch is played on the board, and part of one is pending. Return None if there is
        nothing to preview.
        """
        game, rules = self.game.copy(), self.game.rules
        if not typed.strip() or self.result or not game.turn or game.turn != self.you:
            return None
        try:
            points, least = parse_positions(typed, game), game.batch_sizes[0]
            if 0 < len(points) < least:
                pending = [ARENAS[rules.arena].read(point, rules) for point in points]
                if len({*pending} - {*game.white, *game.black}) < len(pending):
                    return None
                return game, pending, f"Preview of {len(pending)} of the {least} points."
            game.play(points)
        except IllegalMove as refusal:
            # Any other line may be unfinished, and Enter will say what is wrong with it.
            return (game, [], str(refusal)) if refusal.code == "too_close" else None
        return game, [], f"Preview of {_format_last_batch(game)}. {describe_lead(game)}"

    def _player_row(self, color: Color) -> TextLine:
        """Return the cells of one player's row in the heading."""
        side, moving = color != WHITE, not self.result and self.game.turn == color
        weight = "bold" if moving else ""
        pointer = "►" if moving else " "
        row = [
            (color, f"{pointer} {SYMBOLS[color]} {color.title()} {TERRITORY[color] * 2}"),
            (weight, self.names[side] + " (you)" * (color == self.you)),
            (color, f"{percent(self.game.score()[side]) if self.game.ply else '-':>6}"),
            ("", f"{self.game.left(color)} left"),
        ]
        if self.times:
            times = self.times()
            seconds = times.black if side else times.white
            row.append(("alarm" if seconds < _LOW_SECONDS else weight, format_clock(seconds)))
        return row

    def _describe_last_move(self, most: int = _MOST_NAMED) -> str:
        """Return a sentence on the last move and who leads, or "" before the first move.

        A move of more than `most` points is given as a count, and not as positions.
        """
        if not self.game.ply:
            return ""
        mover = "White" if self.game.ply % 2 else "Black"
        played = f"{mover} played {_format_last_batch(self.game, most)}."
        return f"{played} {describe_lead(self.game)}" if self.game.turn else played


def describe_lead(game: Game[Any]) -> str:
    """Return a sentence that says who leads, or has won, and by how much."""
    white, black = game.score()
    if white == black:
        return "The shares are equal."
    verb = "leads" if game.turn else "wins"
    return f"{'White' if white > black else 'Black'} {verb} by {margin((white, black))}."


def describe_outcome(record: Record, you: Color | None) -> str:
    """Return a game's result in words, with "You win!" or "You lose." for a player."""
    text = describe_result(record, percent=True)
    if you is None or record.winner is None:
        return text
    return f"{text} {'You win!' if record.winner == you else 'You lose.'}"


def format_clock(seconds: float) -> str:
    """Format seconds as a clock shows them: `1:02:03`, `4:05`, or under ten seconds `0:09.5`."""
    if seconds < 9.95:
        return f"0:{seconds:04.1f}"
    minutes, rest = divmod(ceil(seconds), 60)
    return (
        f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
    )


def _list_empty_keypoints(game: Game[Any]) -> str:
    """Return a line that lists the keypoints on which nobody has played.

    Keypoints are the evenly spaced positions that the paper's strategy takes first.
    """
    empty = [format_short(key.position) for key in describe(game).keypoints if not key.owner]
    return f"Empty keypoints: {' '.join(empty) or 'none'}"


def _format_last_batch(game: Game[Any], most: int = _MOST_NAMED) -> str:
    """Format the positions of the last move, or only their number if there are over `most`."""
    batch = game.moves[-1]
    return " ".join(map(format_short, batch)) if len(batch) <= most else f"{len(batch)} points"
