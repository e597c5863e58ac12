"""How the benchmarks take their sizes and give their verdicts."""

from collections.abc import Sequence
from statistics import median
from typing import Annotated, Any

import typer

from voronoi_protocol import VoronoiError


class Unmeasurable(VoronoiError):
    """The benchmark went wrong, so there is no figure."""


def size(help: str, least: int = 1) -> Any:
    return typer.Option(min=least, help=help)


Concurrency = Annotated[int, size("Games at once.")]
Rounds = Annotated[int, size("Turns that each server gets. Figures are medians over them.")]
Waves = Annotated[int, size("Times in a round that all the games are paired and played out.")]
Scale = Annotated[float, typer.Option(min=0.001, max=1, help="Shrinks the stores and the loads.")]
Against = Annotated[
    str | None, typer.Option(help="The Python of the first release's install, to compare with.")
]
Python = Annotated[
    str, typer.Option(help="Whose voronoi-game is the server, to try another release.")
]


def ratio(tops: Sequence[float], bottoms: Sequence[float]) -> float:
    """Each round's samples were taken back to back, so a busy machine slowed both alike."""
    if not all(bottoms):
        raise Unmeasurable("A round was too short for the system's CPU clock: raise --waves.")
    return median(top / bottom for top, bottom in zip(tops, bottoms, strict=True))


def verdict(name: str, value: float, most: float) -> bool:
    met = value <= most
    print(f"{'ok  ' if met else 'MISS'} {name}: {round(value, 2):g} (at most {most:g})", flush=True)
    return met
