"""Playing a contest from wherever it stands to its end."""

from collections.abc import Callable, Iterator, Mapping

from voronoi_protocol.contests import InvalidContest, Pairing, due_pairings

from .jobs import PairJob, StartJob
from .played import PlayedPair
from .pool import Pool
from .settings import ContestSettings
from .stalls import StallTracker
from .summary import Summary


def check_entrants(settings: ContestSettings, pool: Pool) -> None:
    """Start each bot that the organiser named, and raise `InvalidContest` if one does not exist.

    Hand-ins are not checked, and a bot that exists but is broken passes: it forfeits later.
    """
    named = [each for each in settings.entrants if not each.is_built_in and not each.found]
    for fault in pool.run(StartJob(entrant, settings.limits) for entrant in named):
        if fault and fault.code == "missing":
            known = fault.player in fault.message
            raise InvalidContest(fault.message if known else f"{fault.player}: {fault.message}")


def run_contest(
    summary: Summary,
    pool: Pool,
    stored: Mapping[str, PlayedPair],
    save: Callable[[PlayedPair], None] | None = None,
) -> Iterator[PlayedPair]:
    """Play a contest to its end, adding each pair of games to `summary` and yielding it.

    Pairs in `stored` are reused. The others are played and passed to `save`. Pairs count in the
    schedule's order however they finish, so neither the concurrency nor an interruption changes the
    output, or where an SPRT stops.
    """
    settings, unused = summary.settings, dict(stored)
    entrants = {entrant.name: entrant for entrant in settings.entrants}
    schedule = settings.schedule
    may_stall = [name for name, entrant in entrants.items() if not entrant.is_built_in]
    stalls = StallTracker(may_stall if settings.skip_stalled else [])
    for each in stored.values():
        stalls.record(each)

    def job(pairing: Pairing) -> PairJob:
        """Return the job with which a worker plays a pairing's two games."""
        first, second = (entrants[name] for name in pairing.entrants)
        return PairJob(
            pairing.key,
            first,
            second,
            settings.rules,
            settings.limits,
            settings.random_plies,
            schedule.opening_seed(pairing),
            same_seeds=schedule.same_openings,
            skipped=stalls.skipped(pairing),
        )

    def play(pairings: list[Pairing]) -> Iterator[PlayedPair]:
        """Play the pairings on the pool, and yield their pairs of games in order."""
        for group in stalls.independent_groups(pairings):
            for pair in pool.run(map(job, group)):
                stalls.record(pair)
                yield pair

    while not summary.verdict and (due := due_pairings(schedule, summary.results)):
        fresh = play([each for each in due if each.second and each.key not in stored])
        for pairing in due:
            if bye := pairing.walkover():
                summary.add(bye)
                continue
            if pair := unused.pop(pairing.key, None):
                _check_players(pairing, pair)
            else:
                pair = next(fresh)
                if save:
                    save(pair)
            summary.add(pairing.result(game.result for game in pair), pair)
            yield pair
            if summary.verdict:
                break
    if unused:
        raise InvalidContest(f"The stored pair {min(unused)} is not part of this contest.")
    summary.finished = True


def _check_players(pairing: Pairing, pair: PlayedPair) -> None:
    """Raise `InvalidContest` unless a stored pair of games is between the pairing's entrants."""
    players = [(game.result.white, game.result.black) for game in pair]
    if players != [pairing.entrants, pairing.entrants[::-1]]:
        raise InvalidContest(
            f"The stored pair {pairing.key} is not between {pairing.first} and {pairing.second}."
        )
