"""The games that illustrate the strategies: `keypoint` against a scripted opponent."""

from typing import NamedTuple

from voronoi_protocol import BLACK, WHITE, Color, Game, Record, Rules, describe_result
from voronoi_protocol.arenas import ARENAS

from ..analysis import describe
from ..bots import make_bot


class _Figure(NamedTuple):
    """A scripted game that illustrates one strategy."""

    rules: Rules
    color: Color  # the bot's
    script: str  # the opponent's batches, with spaces between them and commas within
    seed: int = 0


_FIGURES = {
    "circle": _Figure(Rules("circle", 4), BLACK, "0 1/4 0.6 0.65"),
    "line": _Figure(Rules("line", 4), BLACK, "3/8 5/8 0.2 0.95"),
    "defence": _Figure(Rules("line", 4), WHITE, "1/8 5/8 1/4 0.86", 6),
    "sweep": _Figure(Rules("circle", 4, 4, True), WHITE, "0.05,0.2,0.4,0.6", 2),
    "pincer": _Figure(Rules("line", 4, [2, 2, 1, 1, 1, 1], True), WHITE, "0.08,0.92 5/8 1/4", 2),
    "ambush": _Figure(Rules("line", 4, [3, 1, 1, 3], True), BLACK, "1/8,3/8,7/8 0.56"),
    "grid": _Figure(Rules("line", 4, grid=24), WHITE, "1/8 5/8 1/4 11/12", 6),
    "touch": _Figure(Rules("line", 4, touching=True), WHITE, "1/8 5/8 1/4 1/2", 6),
}


def pictures() -> dict[str, str]:
    """Return the SVG text of each picture in docs/pictures, by file name."""
    return {f"{name}.svg": _draw(figure) for name, figure in _FIGURES.items()}


def _draw(figure: _Figure) -> str:
    """Play a figure's game and return it as SVG, with its keypoints and its result as a caption."""
    game, bot = Game(figure.rules), make_bot("keypoint", figure.seed, epsilon="1/5")
    script = iter(figure.script.split())
    while game.turn:
        game.play(bot(game) if game.turn == figure.color else next(script).split(","))
    caption = f"{game.rules}. {describe_result(Record.of(game))}"
    keypoints = [keypoint.position for keypoint in describe(game).keypoints]
    return ARENAS[game.rules.arena].svg(game.moves, caption, keypoints)
