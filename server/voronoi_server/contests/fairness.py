"""Why a pair that was played as rated may change no rating. Checks return the reason, or None."""

import hashlib
from collections.abc import Sequence
from functools import lru_cache

from voronoi_protocol import Rules, parse_position
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.contests import DEFAULT_RANDOM_PLIES, random_opening
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import Clock

from ..storage.ratings import Meeting

DAY_MS = 86_400_000
PAIRS_PER_WEEK = 5
"""How many pairs between two names count in seven days, in each arena."""
HOUSE_GAINS_PER_DAY = 20

_MIN_INITIAL_MS = 1000
_MIN_GAME_MS = 5000
_MIN_POINT_MS = 100
_MIN_START_MS = 5000


def why_too_trivial(rules: Rules, clock: Clock, opening: Sequence[Sequence[object]]) -> str | None:
    """Return why these rules, clock and opening are too trivial to rate, or None."""
    given = max(sum(map(len, opening[side::2])) for side in (0, 1))
    if rules.n - given < 2:
        return "It takes two points a side, after the random opening, to show skill."
    if rules.grid and ARENAS[rules.arena].room(rules.grid) <= 2 * rules.n + 1:
        return "A grid that the points fill leaves no room to show skill."
    min_ms = max(_MIN_GAME_MS, _MIN_POINT_MS * rules.n)
    whole_ms = clock.initial_ms + rules.n * clock.increment_ms
    if clock.initial_ms < _MIN_INITIAL_MS or whole_ms < min_ms:
        return (
            f"The clock is too short to show skill: it takes {min_ms / 1000:g} s a side with "
            f"increments, and {_MIN_INITIAL_MS / 1000:g} s at the start."
        )
    return None


@lru_cache(maxsize=256)
def why_offer_unrated(rules: Rules, clock: Clock, plies: int = DEFAULT_RANDOM_PLIES) -> str | None:
    """Return why an offered game leaves too few points or too little time to be rated, or None.

    Any seed will do for the opening, since its size does not depend on the seed.
    """
    return why_too_trivial(rules, clock, random_opening(rules, plies, 0))


def why_start_time_unrated(start_ms: int) -> str | None:
    """Return why a tournament's time for first moves is too short to rate, or None.

    The organiser chooses that time, and may be an entrant.
    """
    if start_ms < _MIN_START_MS:
        return f"The time for a first move is too short: it takes {_MIN_START_MS / 1000:g} s."
    return None


def why_games_unrated(pair: Sequence[GameLog]) -> str | None:
    """Return why a finished pair of games must not change ratings, or None if it may.

    The reasons are a server's bot that lost on time, too little time for a tournament's first
    moves, and trivial rules, clock or opening.
    """
    for log in pair:
        assert log.ended
        loser = log.started.black if log.ended.winner == "white" else log.started.white
        if loser.house and log.ended.reason in ("timeout", "forfeit"):
            return "A house bot lost on time, which shows the server's load and not skill."
    started = pair[0].started
    if started.leg and started.leg.tournament and (why := why_start_time_unrated(started.start_ms)):
        return why
    return why_too_trivial(started.rules, started.clock, started.opening)


def why_repeat_unrated(meetings: Sequence[Meeting], now: int) -> str | None:
    """Return the reason if two players have had their week's rated pairs already, or None.

    It applies when neither is a house bot, and voids a loss as well as a gain.
    """
    if sum(m.same_arena and m.at > now - 7 * DAY_MS for m in meetings) >= PAIRS_PER_WEEK:
        return f"Only {PAIRS_PER_WEEK} pairs in seven days count between the same two players."
    return None


def why_house_gain_void(wins: Sequence[str], meetings: Sequence[Meeting], now: int) -> str | None:
    """Return why rating points won from one of the server's own bots do not count, or None.

    They do not if a win repeats the moves of an earlier one, or the day's limit on gains is
    reached. `wins` are hashes of the games just won, and `meetings` earlier pairs against that bot.
    """
    gains = [meeting for meeting in meetings if meeting.change > 0]
    if not {line for gain in gains for line in gain.wins.split()}.isdisjoint(wins):
        return "It repeats a line that has won points from this house bot before."
    if sum(gain.at > now - DAY_MS for gain in gains) >= HOUSE_GAINS_PER_DAY:
        return f"Only {HOUSE_GAINS_PER_DAY} gains a day count against one house bot."
    return None


def fingerprint(log: GameLog) -> str:
    """Return a hash of a game's rules and moves, by which to recognise a repeated game.

    Coordinates are rounded to hundredths, so that a tiny shift usually gives the same hash.
    """
    coordinates = (",".join(batch).split(",") for batch in log.moves)
    line = [[round(parse_position(each) * 100) for each in batch] for batch in coordinates]
    return hashlib.blake2s(f"{log.started.rules} {line}".encode(), digest_size=8).hexdigest()
