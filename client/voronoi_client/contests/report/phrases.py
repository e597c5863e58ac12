"""The wording and number formats that a contest's terminal output and web page share."""

import math
from fractions import Fraction

from voronoi_protocol import approximate
from voronoi_protocol.contests import Elo

from ..offline.outcome import Outcome, Row

TERRITORY_SCORING = "A pair's 2 points go to the larger area over its two games."


def points_text(points: Fraction) -> str:
    """Format whole or half points, such as `3` or `3½`."""
    whole, half = divmod(points, 1)
    return f"{whole or ''}½" if half else str(whole)


def signed(value: float) -> str:
    """Format a number rounded to a whole one, with its sign: `+12`, `−3`, `0` or `+∞`."""
    if math.isinf(value):
        return "+∞" if value > 0 else "−∞"
    return f"{round(value):+}".replace("-", "−") if round(value) else "0"


def interval_text(elo: Elo | None) -> str:
    """Format an Elo's 95% interval, such as `−20 to +45`, or return "" for None."""
    return f"{signed(elo.low)} to {signed(elo.high)}" if elo else ""


def duration(seconds: float) -> str:
    """Format a time in whichever of ms, s and min suits its size."""
    if seconds < 0.9995:
        return f"{seconds * 1000:.3g} ms" if seconds >= 0.001 else f"{seconds * 1000:.2f} ms"
    return f"{seconds:.1f} s" if seconds < 120 else f"{seconds / 60:.1f} min"


def headline(summary: Outcome, rows: list[Row]) -> str:
    """Return one sentence on who wins or leads a contest, and by how much."""
    if not summary.results:
        return "No pair has been played."
    if summary.terms.format == "gauntlet" and not summary.terms.is_duel:
        # The others play fewer games, so coming first would mean little.
        name = summary.terms.names[0]
        tally = next(row.tally for row in rows if row.name == name)
        return f"{name} took {points_text(tally.points)} of {tally.games} points."
    leaders = [row.name for row in rows if row.rank == 1]
    if len(leaders) > 1:
        return f"{' and '.join(leaders) if len(leaders) < 4 else f'{len(leaders)} bots'} are level."
    first, second = rows[0].tally, rows[1].tally
    lead = f"{leaders[0]} {'wins' if summary.finished else 'leads'}"
    if summary.terms.format == "knockout":
        return f"{lead} the knockout."
    if first.points == second.points:
        return f"{lead} on territory, by {approximate(first.territory - second.territory)}."
    if summary.terms.is_duel:
        return f"{lead} {points_text(first.points)}–{points_text(second.points)}."
    return f"{lead} with {points_text(first.points)} point{'s' * (first.points > 1)}."
