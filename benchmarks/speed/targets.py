"""The benchmarks' shared options, and the comparison of a figure with its target."""

from collections.abc import Sequence
from statistics import median
from typing import Annotated, Any

import typer

from voronoi_protocol import VoronoiError


class Unmeasurable(VoronoiError):
    """The benchmark went wrong, so there is no figure."""


def int_option(help: str, least: int = 1) -> Any:
    """Return a command-line option for a whole number from `least` up."""
    return typer.Option(min=least, help=help)


Concurrency = Annotated[int, int_option("Games at once.")]
Rounds = Annotated[
    int, int_option("Times that each server is measured. Figures are their medians.")
]
Waves = Annotated[int, int_option("Times in a round that all the games are paired and played out.")]
Scale = Annotated[
    float, typer.Option(min=0.001, max=1, help="Shrinks the databases and the loads.")
]
Against = Annotated[
    str | None, typer.Option(help="The Python of the first release's install, to compare with.")
]
Python = Annotated[
    str, typer.Option(help="The Python that runs the server, to try another release.")
]


def median_ratio(tops: Sequence[float], bottoms: Sequence[float]) -> float:
    """Return the median of the rounds' ratios of two series of samples.

    Each round's samples were taken back to back, so a busy machine slowed both alike.
    """
    if not all(bottoms):
        raise Unmeasurable("A round was too short for the system's CPU clock: raise --waves.")
    return median(top / bottom for top, bottom in zip(tops, bottoms, strict=True))


def check_target(name: str, value: float, most: float) -> bool:
    """Print a figure beside its upper limit, and return whether it is within that limit."""
    met = value <= most
    print(f"{'ok  ' if met else 'MISS'} {name}: {round(value, 2):g} (at most {most:g})", flush=True)
    return met
