"""A tournament's decisions: from its state and the time to new events, or a refusal."""

from collections.abc import Callable, Iterator

from voronoi_protocol import Refused
from voronoi_protocol.contests import Pairing, due_pairings, standings
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import Player, TournamentPlan, TournamentSummary

from ..accounts import HOUSE_BOTS
from .state import Began, Closed, Joined, Paired, TournamentEvent, TournamentState, Withdrew

MOST_ENTRANTS = {"round-robin": 64, "swiss": 512, "knockout": 1024, "arena": 1024}
_MOST_JOINS = 20
_WEEK_MS = 7 * 86_400_000


def check_plan(plan: TournamentPlan, now: int) -> None:
    unknown = next((name for name in plan.house if name not in HOUSE_BOTS), None)
    faults = {
        "A tournament's name is one line of printable text.": (
            not plan.name.isprintable() or not plan.name.strip()
        ),
        "An arena needs a duration, and no other format takes one.": (
            (plan.format == "arena") != (plan.duration_ms is not None)
        ),
        "Only Swiss takes a number of rounds.": plan.rounds and plan.format != "swiss",
        "In an arena each meeting is one pair.": plan.format == "arena" and plan.pairs > 1,
        "The start must be in the next 52 weeks.": (
            plan.starts_at is not None and not now - 60_000 < plan.starts_at < now + 52 * _WEEK_MS
        ),
        f"The house bots are {', '.join(HOUSE_BOTS)}, not {quoted(unknown)}.": unknown is not None,
    }
    for message, found in faults.items():
        if found:
            raise Refused("invalid_tournament", message)


def change(state: TournamentState, player: Player, action: str, now: int) -> list[TournamentEvent]:
    """No events mean that it is so already."""
    name = player.name
    is_in = name in state.entrants and name not in state.withdrawn
    if action in ("start", "cancel") and name != state.created.organiser:
        raise Refused("not_organiser", f"Only {state.created.organiser} can {action} it.")
    done = {
        "join": is_in,
        "withdraw": not is_in,
        "start": state.status in ("running", "finished"),
        "cancel": state.status == "cancelled",
    }
    if done[action]:
        return []
    if not state.is_live:
        raise Refused("tournament_closed", f"The tournament is {state.status}.")
    if action == "join":
        _check_joining(state, player)
        return [Joined(player=player)]
    if action == "withdraw":
        return [Withdrew(name=name)]
    if action == "cancel":
        return [Closed(status="cancelled")]
    if len(state.entrants) < 2 and state.plan.format != "arena":
        raise Refused("too_few_entrants", "A tournament needs at least 2 entrants to start.")
    return [Began(at=now)]


def advance(
    state: TournamentState, now: int, is_online: Callable[[str], bool], new_id: Callable[[], str]
) -> list[TournamentEvent]:
    """What is due now. Apply it and ask again, until nothing is."""
    if state.status == "open":
        return _begin(state, now)
    if state.status != "running":
        return []
    if gone := state.no_shows - state.withdrawn.keys():
        return [Withdrew(name=name) for name in sorted(gone)]
    if state.ends_at is None:
        results, left = state.results.values(), state.withdrawn
        due = due_pairings(state.schedule, results, left, last_rounds=left)
        is_over = not due
    else:
        is_over = now >= state.ends_at
        due = [] if is_over else list(_arena_pairings(state, is_online))
    if is_over:
        return [] if state.playing else [Closed(status="finished")]
    busy, events = _busy(state), list[TournamentEvent]()
    for pairing in due:
        if pairing.key in state.paired:
            continue
        if pairing.walkover():
            events.append(Paired(pairing=pairing, pair=None))
        elif busy.isdisjoint(pairing.entrants):  # one game at a time, which a person can manage
            events.append(Paired(pairing=pairing, pair=new_id()))
            busy.update(pairing.entrants)
    return events


def due_at(summary: TournamentSummary) -> int:
    """When an open tournament starts by itself, or else is cancelled as forgotten."""
    return summary.plan.starts_at or summary.created_at + 4 * _WEEK_MS


def _begin(state: TournamentState, now: int) -> list[TournamentEvent]:
    if now < due_at(state.summary()):
        return []
    enough = len(state.entrants) >= 2 or state.plan.format == "arena"
    return [Began(at=now) if enough and state.plan.starts_at else Closed(status="cancelled")]


def _check_joining(state: TournamentState, player: Player) -> None:
    plan = state.plan
    if state.status != "open" and plan.format != "arena":
        raise Refused("tournament_closed", "It has started, and only an arena takes latecomers.")
    if state.joins[player.name] >= _MOST_JOINS:
        raise Refused("tournament_closed", f"You have joined it {_MOST_JOINS} times already.")
    if plan.rated and player.guest:
        raise Refused("needs_name", "This tournament is rated, and guests play unrated.")
    if player.name not in state.entrants and len(state.entrants) >= MOST_ENTRANTS[plan.format]:
        raise Refused("tournament_full", f"It is full, at {len(state.entrants)} entrants.")


def _busy(state: TournamentState) -> set[str]:
    return {name for event in state.playing.values() for name in event.pairing.entrants}


def _arena_pairings(state: TournamentState, is_online: Callable[[str], bool]) -> Iterator[Pairing]:
    """Those who are online and free meet a neighbour in the table, other than their last."""
    present = {name for name in state.entrants if name not in state.withdrawn and is_online(name)}
    free = present - _busy(state)
    if len(free) < 2:
        return
    last: dict[str, tuple[int, tuple[str, ...]]] = {}
    for number, event in enumerate(state.paired.values()):
        last |= dict.fromkeys(event.pairing.entrants, (number, event.pairing.entrants))
    table = standings(state.entrants, state.results.values())
    place = {row.name: index for index, row in enumerate(table)}
    waiting = sorted(free, key=lambda name: (last.get(name, (-1,))[0], place[name]))
    number = len(state.paired)
    while waiting:  # whoever has waited longest chooses first, so nobody sits out for good
        name = waiting.pop(0)
        recent = last[name][1] if name in last and len(present) > 2 else ()
        if others := [other for other in waiting if other not in recent]:
            other = min(others, key=lambda other: abs(place[other] - place[name]))
            waiting.remove(other)
            number += 1
            yield Pairing(number, 1, 1, name, other)
