"""What a contest's report says of each hand-in, once the games have been played."""

from dataclasses import replace

from .advice import advice
from .handins import HandIn
from .outcome import Row
from .summary import Summary


def with_outcome(hand_in: HandIn, summary: Summary, rows: list[Row]) -> HandIn:
    """Return a hand-in under the name that it played as, with a problem if it only ever forfeited.

    The name differs only in a results folder of the first release, which keeps its own names.
    """
    bot, entrants, name = hand_in.entrant, summary.settings.entrants, hand_in.name
    if bot and bot not in entrants:
        name = next((each.name for each in entrants if each.identity == bot.identity), name)
    tally = next((row.tally for row in rows if row.name == name), None)
    if tally and tally.forfeits == tally.games and not hand_in.problem:
        for game, fault in ((g, f) for g in summary.games for f in g.faults if f.player == name):
            return replace(hand_in, name=name, problem=fault.message, mend=advice(fault, game))
    return replace(hand_in, name=name)
