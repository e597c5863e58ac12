"""What a contest shows, and does not, in sentences for the terminal and the page."""

import math
from collections import Counter

from voronoi_protocol.contests import pair_counts
from voronoi_protocol.contests.lead import Lead

from ...text import counted
from ..offline.outcome import ContestDescription, Outcome, Row
from ..offline.stalls import SKIPPED, STALLS_IN_A_ROW
from .phrases import interval_text, signed

_ENOUGH_PAIRS = 20  # for the normal approximation behind an interval
_PRACTICAL_PAIRS, _PRACTICAL_PAIRS_A_MEETING = 100_000, 10_000
_NO_NUMBER = "No practical number of pairs is likely to settle it."


def findings(summary: Outcome, rows: list[Row]) -> list[str]:
    strength = _duel(summary, rows) if summary.terms.is_duel else _lead(summary, rows)
    return [*strength, *_largest_area(summary, rows), *_skipped(summary), *summary.remarks]


def _lead(summary: Outcome, rows: list[Row]) -> list[str]:
    terms = summary.terms
    if not summary.results or terms.format == "gauntlet":  # whose headline names no winner
        return []
    first, second = rows[:2]
    if terms.format == "knockout" and (not summary.finished or first.rank == second.rank):
        return []
    if first.rank == second.rank:
        return [_level(summary, [row.name for row in rows if row.rank == 1])]
    if terms.format == "arena":
        return ["An arena also rewards playing more pairs, so its lead is no test of strength."]
    lead = Lead.of(terms.format, summary.results, first.name, second.name)
    subject = f"The lead of {first.name} over {second.name}"
    subject += " in the final" if terms.format == "knockout" else ""
    if lead.is_clear:
        return [f"{subject} is clear (95%)."]
    if not lead.openings:
        return [f"{subject} is not clear: they have no played pairs that can be compared."]
    if lead.points <= 0:
        return [
            f"{subject} is not clear: like for like it took no more points, so there is no gap "
            "from which to tell how many pairs would settle it."
        ]
    doubt = f"{subject} is not clear: other openings could reverse it."
    return [f"{doubt} {_remedy(summary, lead)}" if summary.finished else doubt]


def _level(summary: Outcome, names: list[str]) -> str:
    who = " and ".join(names) if len(names) < 4 else f"The first {len(names)}"
    text = f"{who} are exactly level, on points and on territory, and share first place."
    if summary.terms.format == "swiss":
        return f"{text} They may have met different opponents, so more rounds could part them."
    return f"{text} Nothing suggests that more pairs would part them." if summary.finished else text


def _remedy(summary: Outcome, lead: Lead, least: int = 0) -> str:
    terms = summary.terms
    meetings = math.ceil(len(summary.results) / terms.pairs)
    most = min(_PRACTICAL_PAIRS // meetings, _PRACTICAL_PAIRS_A_MEETING)
    openings_a_pair = len(lead.openings) / terms.pairs
    needed = lead.openings_needed(int(most * openings_a_pair))
    if needed is None:
        return _NO_NUMBER
    more = _roughly(max(math.ceil(needed / openings_a_pair), least, terms.pairs + 1) - terms.pairs)
    unit = "" if terms.is_duel else " a meeting"
    return (
        f"If the gap is as large as it looks, about {counted(more, 'more pair')}{unit} "
        f"would settle it ({_how(terms, terms.pairs + more)})."
    )


def _how(terms: ContestDescription, pairs: int) -> str:
    if terms.most_pairs and pairs > terms.most_pairs:
        return f"a server allows {terms.most_pairs}, so that takes an offline contest"
    return f"{'--resume' if terms.can_extend else 'a new contest with'} --pairs {pairs}"


def _roughly(number: int) -> int:
    """Rounded up to two figures."""
    step: int = 10 ** max(len(str(number)) - 2, 0)
    return math.ceil(number / step) * step


def _duel(summary: Outcome, rows: list[Row]) -> list[str]:
    first, second = summary.terms.names
    elo = next(row.elo for row in rows if row.name == first)
    if elo is None:
        return []
    counts, test = pair_counts(summary.results, first), summary.terms.sprt
    is_open = sum(counts) < _ENOUGH_PAIRS or elo.low <= 0 <= elo.high
    if sum(counts) < _ENOUGH_PAIRS:
        meaning = f"It takes at least {_ENOUGH_PAIRS} pairs to trust that interval."
    elif is_open:
        meaning = "These games show no clear difference."
    else:
        meaning = f"{first if elo.low > 0 else second} is stronger."
    lines = [
        f"{first} is {signed(elo.value)} Elo against {second} (95%: {interval_text(elo)}). "
        + meaning
    ]
    if test:
        unit = "normalized Elo" if test.model == "normalized" else "Elo"
        outcome = {
            "H1": f"H1 accepted, {first} is nearer {test.elo1:+g} {unit} than {test.elo0:+g}",
            "H0": f"H0 accepted, {first} is nearer {test.elo0:+g} {unit} than {test.elo1:+g}",
            None: f"undecided between {test.elo0:+g} and {test.elo1:+g} {unit}",
        }[test.verdict(counts)]
        lines.append(
            f"SPRT after {counted(sum(counts), 'pair')}: {outcome} "
            f"(LLR {test.llr(counts):.2f}, bounds {test.bounds[0]:.2f} "
            f"and {test.bounds[1]:.2f})."
        )
    elif rows[0].rank == rows[1].rank:
        lines.append(_level(summary, [first, second]))
    elif is_open and summary.finished:
        lead = Lead.of("gauntlet", summary.results, rows[0].name, rows[1].name)
        lines.append(f"The lead is not clear. {_remedy(summary, lead, _ENOUGH_PAIRS)}")
    return lines


def _largest_area(summary: Outcome, rows: list[Row]) -> list[str]:
    """Courses rank by summed area. That means something only where all have played as often."""
    if not summary.terms.by_territory or len({row.tally.games for row in rows}) != 1:
        return []
    top = max(rows, key=lambda row: row.tally.territory)
    if top.rank == 1:
        return []
    return [f"By area summed over all games, {top.name} would be first."]


def _skipped(summary: Outcome) -> list[str]:
    faults = (fault for game in summary.games for fault in game.faults)
    counts = Counter(fault.player for fault in faults if fault.code == SKIPPED)
    if not counts:
        return []
    listed = ", ".join(
        f"{name} ({counted(count, 'game')})" for name, count in sorted(counts.items())
    )
    return [
        f"Forfeited at once, after not starting or running out of time in {STALLS_IN_A_ROW} games "
        f"in a row: {listed}."
    ]
