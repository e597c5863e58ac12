"""`voronoi verify`: checking a file of game records."""

from collections import Counter
from typing import Annotated

import typer

from ..text import counted, plain
from .files import read_records


def command(
    file: Annotated[str, typer.Argument(help="Game records as JSON Lines, or - for stdin.")],
) -> None:
    """Replay a file of game records, and name the first wrong move or score."""
    outcomes: Counter[str] = Counter()
    moves = 0
    for record in read_records(file):
        moves += len(record.moves)
        if record.winner:
            outcomes[f"won by {record.winner.title()}"] += 1
        else:
            outcomes[{None: "unfinished", "abort": "aborted"}.get(record.reason, "tied")] += 1
    games = counted(outcomes.total(), "game", commas=False)
    tally = ", ".join(f"{count} {outcome}" for outcome, count in sorted(outcomes.items()))
    print(plain(f"{games} and {moves} moves are correct: {tally}."))
