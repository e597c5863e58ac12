"""The options that `duel`, `tournament` and `check` share."""

from pathlib import Path
from typing import Annotated, cast

from voronoi_protocol import Rules
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.contests import Scoring

from .options import option

BOT_HELP = "A built-in name, a file, file.py:function, module:function or exec:COMMAND."

MoveTime = Annotated[
    float, option("--move-time", metavar="SECONDS", help="A slower move loses the game.")
]
StartTime = Annotated[
    float, option("--start-time", metavar="SECONDS", help="For a bot to load, before each game.")
]
Memory = Annotated[
    int, option("--memory", metavar="MB", help="The cap for each bot process, or 0 for none.")
]
Sandboxed = Annotated[
    bool, option("--sandbox", help="Shut bots off from the network, your files and each other.")
]
RandomPlies = Annotated[
    int, option("--random-plies", metavar="K", help="Start both games of a pair K turns in.")
]
ScoringName = Annotated[
    str | None,
    option(
        "--scoring",
        metavar="games|territory",
        help="A point for each game, or the pair to the larger area.  "
        "[default: territory on the square, else games]",
    ),
]
Concurrency = Annotated[
    int | None, option("--concurrency", help="Games at once.  [default: one for each core]")
]
NameEncoding = Annotated[
    str | None,
    option("--name-encoding", metavar="PAGE", help="Of file names that are not UTF-8, like gbk."),
]
Out = Annotated[
    Path | None,
    option("--out", metavar="FOLDER", help="Save the games, CSV files and an HTML report here."),
]
Resume = Annotated[bool, option("--resume", help="Go on with the contest in the --out folder.")]


def read_scoring(name: str | None, rules: Rules) -> Scoring:
    """Return what wins a pair of games: the `--scoring` value, or else the arena's default.

    `Schedule` validates the value later.
    """
    return ARENAS[rules.arena].scoring if name is None else cast(Scoring, name.strip().lower())
