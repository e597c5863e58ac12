"""The words and figures that the terminal and the page have in common."""

import math
from fractions import Fraction

from voronoi_protocol import approximate
from voronoi_protocol.contests.elo import Elo

from ...text import counted
from ..offline.settings import ContestSettings
from ..offline.summary import Row, Summary

_ENOUGH_PAIRS = 20  # for the normal approximation behind an interval


def points_text(points: Fraction) -> str:
    whole, half = divmod(points, 1)
    return f"{whole or ''}½" if half else str(whole)


def signed(value: float) -> str:
    if math.isinf(value):
        return "+∞" if value > 0 else "−∞"
    return f"{round(value):+}".replace("-", "−") if round(value) else "0"


def interval_text(elo: Elo | None) -> str:
    return f"{signed(elo.low)} to {signed(elo.high)}" if elo else ""


def duration(seconds: float) -> str:
    if seconds < 0.9995:
        return f"{seconds * 1000:.3g} ms" if seconds >= 0.001 else f"{seconds * 1000:.2f} ms"
    return f"{seconds:.1f} s" if seconds < 120 else f"{seconds / 60:.1f} min"


def kind(settings: ContestSettings) -> str:
    return "Duel" if settings.is_duel else settings.schedule.format.replace("-", " ").capitalize()


def conditions(settings: ContestSettings) -> list[str]:
    schedule, plies = settings.schedule, settings.random_plies
    size = [] if settings.is_duel else [counted(len(schedule.entrants), "bot")]
    if schedule.format == "swiss":
        size.append(counted(schedule.round_count, "round"))
    pairs = counted(schedule.pairs, "pair") + ("" if settings.is_duel else " a meeting")
    return [
        *size,
        f"at most {pairs}" if settings.sprt else pairs,
        str(settings.rules),
        f"{plies} random {'ply' if plies == 1 else 'plies'}",
        f"{settings.limits.move_time:g} s a move",
        f"seed {schedule.seed}",
    ]


def headline(summary: Summary, rows: list[Row]) -> str:
    if summary.settings.schedule.format == "gauntlet" and not summary.settings.is_duel:
        # The others play fewer games, so coming first would mean little.
        runner = next(row for row in rows if row.name == summary.settings.entrants[0].name)
        return (
            f"{runner.name} took {points_text(runner.tally.points)} of {runner.tally.games} points."
        )
    leaders = [row.name for row in rows if row.rank == 1]
    if len(leaders) > 1:
        return f"{' and '.join(leaders) if len(leaders) < 4 else f'{len(leaders)} bots'} are level."
    first, second = rows[0].tally, rows[1].tally
    lead = f"{leaders[0]} {'wins' if summary.finished else 'leads'}"
    if summary.settings.schedule.format == "knockout":
        return f"{lead} the knockout."
    if first.points == second.points:
        return f"{lead} on territory, by {approximate(first.territory - second.territory)}."
    if summary.settings.is_duel:
        return f"{lead} {points_text(first.points)}–{points_text(second.points)}."
    return f"{lead} with {points_text(first.points)} point{'s' * (first.points > 1)}."


def findings(summary: Summary, rows: list[Row]) -> list[str]:
    """What a duel shows about strength."""
    settings = summary.settings
    first, second = settings.schedule.entrants[:2]
    elo = next(row.elo for row in rows if row.name == first)
    if not settings.is_duel or elo is None:
        return []
    if sum(summary.counts) < _ENOUGH_PAIRS:
        meaning = f"It takes at least {_ENOUGH_PAIRS} pairs to trust that interval."
    elif elo.low <= 0 <= elo.high:
        meaning = "These games show no clear difference."
    else:
        meaning = f"{first if elo.low > 0 else second} is stronger."
    lines = [
        f"{first} is {signed(elo.value)} Elo against {second} (95%: {interval_text(elo)}). "
        + meaning
    ]
    if test := settings.sprt:
        unit = "normalized Elo" if test.model == "normalized" else "Elo"
        outcome = {
            "H1": f"H1 accepted, {first} is nearer {test.elo1:+g} {unit} than {test.elo0:+g}",
            "H0": f"H0 accepted, {first} is nearer {test.elo0:+g} {unit} than {test.elo1:+g}",
            None: f"undecided between {test.elo0:+g} and {test.elo1:+g} {unit}",
        }[summary.verdict]
        lines.append(
            f"SPRT after {counted(sum(summary.counts), 'pair')}: {outcome} "
            f"(LLR {test.llr(summary.counts):.2f}, bounds {test.bounds[0]:.2f} "
            f"and {test.bounds[1]:.2f})."
        )
    return lines
