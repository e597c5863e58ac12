"""Sentences on what a contest's results do and do not prove, for the terminal and the report."""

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


def findings(summary: Outcome, rows: list[Row]) -> list[str]:
    """Return the sentences that follow a contest's headline: how sure the lead is, and caveats."""
    strength = (_duel_findings if summary.terms.is_duel else _tournament_findings)(summary, rows)
    return strength + _area_note(summary, rows) + _skipped_games_note(summary) + summary.remarks


def _tournament_findings(summary: Outcome, rows: list[Row]) -> list[str]:
    """Return at most one sentence on whether first place is clearly ahead of second."""
    terms = summary.terms
    if not summary.results or terms.format == "gauntlet":  # a gauntlet has no winner
        return []
    first, second = rows[:2]
    if terms.format == "knockout" and (not summary.finished or first.rank == second.rank):
        return []
    if first.rank == second.rank:
        return [_tie_sentence(summary, [row.name for row in rows if row.rank == 1])]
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
    return [f"{doubt} {_more_pairs_advice(summary, lead)}" if summary.finished else doubt]


def _tie_sentence(summary: Outcome, names: list[str]) -> str:
    """Return text which says that `names` share first place, and whether more play would help."""
    who = " and ".join(names) if len(names) < 4 else f"The first {len(names)}"
    text = f"{who} are exactly level, on points and on territory, and share first place."
    if summary.terms.format == "swiss":
        return f"{text} They may have met different opponents, so more rounds could part them."
    return f"{text} Nothing suggests that more pairs would part them." if summary.finished else text


def _more_pairs_advice(summary: Outcome, lead: Lead, least: int = 0) -> str:
    """Return a sentence on how many more pairs would make a lead clear.

    The total that it suggests is at least `least`.
    """
    terms = summary.terms
    meetings = math.ceil(len(summary.results) / terms.pairs)
    most = min(_PRACTICAL_PAIRS // meetings, _PRACTICAL_PAIRS_A_MEETING)
    openings_a_pair = len(lead.openings) / terms.pairs
    needed = lead.openings_needed(int(most * openings_a_pair))
    if needed is None:
        return "No practical number of pairs is likely to settle it."
    total = max(math.ceil(needed / openings_a_pair), least, terms.pairs + 1)
    more = _round_up(total - terms.pairs)
    unit = "" if terms.is_duel else " a meeting"
    return (
        f"If the gap is as large as it looks, about {counted(more, 'more pair')}{unit} "
        f"would settle it ({_how_to_extend(terms, terms.pairs + more)})."
    )


def _how_to_extend(terms: ContestDescription, pairs: int) -> str:
    """Return advice on raising a contest to `pairs` pairs of games between any two who meet.

    An example is "--resume --pairs 40".
    """
    if terms.most_pairs and pairs > terms.most_pairs:
        return f"a server allows {terms.most_pairs}, so that takes an offline contest"
    return f"{'--resume' if terms.can_extend else 'a new contest with'} --pairs {pairs}"


def _round_up(number: int) -> int:
    """Round a number up to two significant figures."""
    step: int = 10 ** max(len(str(number)) - 2, 0)
    return math.ceil(number / step) * step


def _duel_findings(summary: Outcome, rows: list[Row]) -> list[str]:
    """Return sentences on a duel's Elo difference, and on its SPRT or how clear the lead is."""
    first, second = summary.terms.names
    elo = next(row.elo for row in rows if row.name == first)
    if elo is None:
        return []
    counts, test = pair_counts(summary.results, first), summary.terms.sprt
    is_undecided = sum(counts) < _ENOUGH_PAIRS or elo.low <= 0 <= elo.high
    if sum(counts) < _ENOUGH_PAIRS:
        meaning = f"It takes at least {_ENOUGH_PAIRS} pairs to trust that interval."
    elif is_undecided:
        meaning = "These games show no clear difference."
    else:
        meaning = f"{first if elo.low > 0 else second} is stronger."
    difference = f"{first} is {signed(elo.value)} Elo against {second}"
    lines = [f"{difference} (95%: {interval_text(elo)}). {meaning}"]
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
        lines.append(_tie_sentence(summary, [first, second]))
    elif is_undecided and summary.finished:
        lead = Lead.of("gauntlet", summary.results, rows[0].name, rows[1].name)
        lines.append(f"The lead is not clear. {_more_pairs_advice(summary, lead, _ENOUGH_PAIRS)}")
    return lines


def _area_note(summary: Outcome, rows: list[Row]) -> list[str]:
    """Return a sentence that names the entrant with the most total area, unless it ranks first.

    Courses rank by total area. This applies only to scoring by territory, and only if all entrants
    have played equally many games.
    """
    if not summary.terms.by_territory or len({row.tally.games for row in rows}) != 1:
        return []
    top = max(rows, key=lambda row: row.tally.territory)
    return [] if top.rank == 1 else [f"By area summed over all games, {top.name} would be first."]


def _skipped_games_note(summary: Outcome) -> list[str]:
    """Return a sentence on any bots that forfeited unplayed, for timing out or not starting."""
    faults = (fault for game in summary.games for fault in game.faults)
    counts = Counter(fault.player for fault in faults if fault.code == SKIPPED)
    if not counts:
        return []
    listed = ", ".join(f"{name} ({counted(counts[name], 'game')})" for name in sorted(counts))
    return [
        f"Forfeited at once, after not starting or running out of time in {STALLS_IN_A_ROW} games "
        f"in a row: {listed}."
    ]
