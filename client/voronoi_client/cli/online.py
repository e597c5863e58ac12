"""What the commands that connect have in common."""

import logging
from typing import Annotated

from voronoi_protocol import BLACK, WHITE, Color
from voronoi_protocol.errors import quoted

from ..errors import Mistake
from ..text import plain
from .options import option

ColorName = Annotated[
    str | None, option("--color", metavar="COLOR", help="Your side: white, black or random.")
]
ClockText = Annotated[
    str, option("--clock", metavar="CLOCK", help="Seconds plus increment: 60+1, or 5m+2.")
]
Rated = Annotated[bool, option("--rated", help="Play rated pairs, with colours swapped.")]


def read_color(text: str | None) -> Color | None:
    colors: dict[str, Color | None] = {WHITE: WHITE, BLACK: BLACK, "random": None}
    try:
        return colors[(text or "random").strip().lower()]
    except KeyError:
        raise Mistake(f"--color is white, black or random, not {quoted(text)}.") from None


def show_connection_trouble() -> None:
    """Let the library's warnings, such as a lost connection, reach standard error."""

    class Plain(logging.Formatter):
        def formatMessage(self, record: logging.LogRecord) -> str:
            return f"voronoi: {plain(record.getMessage())}"

    handler = logging.StreamHandler()
    handler.setFormatter(Plain())
    logging.getLogger("voronoi_client").addHandler(handler)
