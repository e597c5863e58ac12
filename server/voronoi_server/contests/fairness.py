"""Why a pair that was played as rated may move no rating. Each function gives the sentence."""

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
PAIRS_A_WEEK = 5
"""How many pairs between two names count in seven days, in each arena."""
HOUSE_GAINS_A_DAY = 20

_LEAST_INITIAL_MS = 1000
_LEAST_GAME_MS = 5000
_LEAST_POINT_MS = 100
_LEAST_START_MS = 5000


def of_terms(rules: Rules, clock: Clock, opening: Sequence[Sequence[object]]) -> str | None:
    given = max(sum(map(len, opening[side::2])) for side in (0, 1))
    if rules.n - given < 2:
        return "It takes two points a side, after the random opening, to show skill."
    if rules.grid and ARENAS[rules.arena].room(rules.grid) <= 2 * rules.n + 1:
        return "A grid that the points fill leaves no room to show skill."
    least_ms = max(_LEAST_GAME_MS, _LEAST_POINT_MS * rules.n)
    whole_ms = clock.initial_ms + rules.n * clock.increment_ms
    if clock.initial_ms < _LEAST_INITIAL_MS or whole_ms < least_ms:
        return (
            f"The clock is too short to show skill: it takes {least_ms / 1000:g} s a side with "
            f"increments, and {_LEAST_INITIAL_MS / 1000:g} s at the start."
        )
    return None


@lru_cache(maxsize=256)
def of_offer(rules: Rules, clock: Clock, plies: int = DEFAULT_RANDOM_PLIES) -> str | None:
    """An opening's size does not depend on its seed."""
    return of_terms(rules, clock, random_opening(rules, plies, 0))


def of_first_move(start_ms: int) -> str | None:
    """In a tournament, whose organiser chooses it and may be an entrant."""
    if start_ms < _LEAST_START_MS:
        return f"The time for a first move is too short: it takes {_LEAST_START_MS / 1000:g} s."
    return None


def of_games(pair: Sequence[GameLog]) -> str | None:
    for log in pair:
        assert log.ended
        loser = log.started.black if log.ended.winner == "white" else log.started.white
        if loser.house and log.ended.reason in ("timeout", "forfeit"):
            return "A house bot lost on time, which shows the server's load and not skill."
    started = pair[0].started
    if started.leg and started.leg.tournament and (why := of_first_move(started.start_ms)):
        return why
    return of_terms(started.rules, started.clock, started.opening)


def of_repeat(meetings: Sequence[Meeting], now: int) -> str | None:
    """Between two players, neither a house bot. It voids a loss as well as a gain."""
    if sum(m.same_arena and m.at > now - 7 * DAY_MS for m in meetings) >= PAIRS_A_WEEK:
        return f"Only {PAIRS_A_WEEK} pairs in seven days count between the same two players."
    return None


def of_house_gain(wins: Sequence[str], meetings: Sequence[Meeting], now: int) -> str | None:
    gains = [meeting for meeting in meetings if meeting.change > 0]
    if not {line for gain in gains for line in gain.wins.split()}.isdisjoint(wins):
        return "It repeats a line that has won points from this house bot before."
    if sum(gain.at > now - DAY_MS for gain in gains) >= HOUSE_GAINS_A_DAY:
        return f"Only {HOUSE_GAINS_A_DAY} gains a day count against one house bot."
    return None


def fingerprint(log: GameLog) -> str:
    """Positions are rounded, so that a hair's change makes no new line."""
    coordinates = (",".join(batch).split(",") for batch in log.moves)
    line = [[round(parse_position(each) * 100) for each in batch] for batch in coordinates]
    return hashlib.blake2s(f"{log.started.rules} {line}".encode(), digest_size=8).hexdigest()
