"""A tournament's rules: pure functions from its state and the time to new events, or a refusal."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from voronoi_protocol import Refused
from voronoi_protocol.contests import Pairing
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import ChangeTournament, Player, TournamentPlan
from voronoi_protocol.names import name_key

from ..accounts import HOUSE_BOTS
from .events import Archived, Began, Closed, Joined, Paired, Renamed, TournamentEvent, Withdrew
from .state import TournamentState
from .view import renamed, standings, view

MAX_ENTRANTS = {"round-robin": 64, "swiss": 512, "knockout": 1024, "arena": 1024}
_MAX_JOINS = 20
_PAIRS_PER_WRITE = 32  # starting a whole round at once would delay other games
_WEEK_MS = 7 * 86_400_000


def check_plan(plan: TournamentPlan, now: int) -> None:
    """Raise `Refused` if the settings of a new tournament are invalid."""
    unknown = next((name for name in plan.house if name not in HOUSE_BOTS), None)
    title = plan.name.replace("\u200c", "").replace("\u200d", "")  # Persian and Indic need these
    arena = plan.rules.arena
    unable = next((name for name in plan.house if arena not in HOUSE_BOTS.get(name, ())), None)
    faults = {
        "A tournament's name is one line of printable text.": (
            not title.isprintable() or not title.strip()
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
        f"The house bot {unable} cannot play on the {arena}.": unable is not None,
    }
    for message, found in faults.items():
        if found:
            raise Refused("invalid_tournament", message)


def change(
    state: TournamentState, player: Player, request: ChangeTournament, now: int
) -> list[TournamentEvent]:
    """Return the events for a request to join, withdraw, start, cancel or remove an entrant.

    There are none if the request has been carried out already.
    """
    name, action, organiser = player.name, request.action, state.summary().organiser
    if (action == "remove") != (request.player is not None):
        raise Refused("invalid", "The action remove takes a player, and no other does.")
    if action not in ("join", "withdraw") and name != organiser:
        what = "remove an entrant" if action == "remove" else f"{action} it"
        raise Refused("not_organiser", f"Only {organiser} can {what}.")
    if action == "cancel":
        return cancel(state)
    if request.player is not None:
        return _remove_entrant(state, request.player)
    done = {
        "join": state.is_active(name),
        "withdraw": not state.is_active(name),
        "start": state.status in ("running", "finished"),
    }
    if done[action]:
        return []
    _check_live(state)
    if action == "join":
        _check_may_join(state, player)
        return [Joined(player=player)]
    if action == "withdraw":
        return [Withdrew(name=name)]
    if len(state.entrants) < 2 and state.plan.format != "arena":
        raise Refused("too_few_entrants", "A tournament needs at least 2 entrants to start.")
    return [Began(at=now)]


def cancel(state: TournamentState) -> list[TournamentEvent]:
    """Return the event that cancels a tournament, or none if it is cancelled already."""
    if state.status == "cancelled":
        return []
    _check_live(state)
    return [Closed(status="cancelled")]


def anonymise(state: TournamentState, name: str, alias: str) -> list[TournamentEvent]:
    """Return the next events that withdraw a deleted player and hide their name, if any."""
    if state.is_live and state.is_active(name):
        return [Withdrew(name=name)]
    if state.status == "open" and name == state.created.organiser:
        return cancel(state)
    return rename(state, name, alias)


def rename(state: TournamentState, name: str, alias: str) -> list[TournamentEvent]:
    """Return the next events that show a tournament's player as `alias`, or none once done."""
    if state.archive:
        table = renamed(state.archive, {name: alias})
        return [] if table == state.archive else [Archived(table=table)]
    return archive(state) if state.aliases.get(name) == alias else [Renamed(name=name, alias=alias)]


def as_entrant(state: TournamentState, player: Player, former_name: str | None) -> Player:
    """Return a player as a tournament knows them: by their former guest name, if that joined.

    So a guest who registers a name neither gets a second entry nor undoes a removal.
    """
    if former_name and former_name in state.joins:
        return Player(name=former_name, bot=player.bot, guest=True)
    return player


def archive(state: TournamentState) -> list[TournamentEvent]:
    """Return the event that stores the final standings, if the tournament has just ended."""
    is_due = not (state.is_live or state.playing or state.archive)
    return [Archived(table=view(state))] if is_due else []


def advance(
    state: TournamentState, now: int, is_online: Callable[[str], bool], new_id: Callable[[], str]
) -> list[TournamentEvent]:
    """Return the next events that are due: a start, withdrawals, pairings or the end.

    The caller applies them and calls again, until there are none.
    """
    if state.status == "open":
        return _start_if_due(state, now)
    if state.status != "running":
        return archive(state)
    if gone := state.no_shows - state.withdrawn.keys():
        return [Withdrew(name=name) for name in sorted(gone)]
    if state.draw:
        unpaired = state.draw.unpaired(state.playing, state.withdrawn)
        is_over, due = not unpaired, _playable(state, unpaired)
    else:
        is_over, due = now >= (state.ends_at or 0), _arena_pairings(state, is_online)
    if is_over:
        return [] if state.playing else [Closed(status="finished")]
    return [
        Paired(pairing=pairing, pair=None if pairing.walkover() else new_id())
        for pairing in islice(due, _PAIRS_PER_WRITE)
    ]


def wakes_at(state: TournamentState) -> int:
    """Return the earliest time at which a tournament may start, pair entrants or end by itself.

    The time is in milliseconds since 1970, and 0 means at any moment.
    """
    if state.status == "open":  # it then starts, or with no start time is cancelled
        return state.plan.starts_at or state.created.at + 4 * _WEEK_MS
    return state.ends_at if state.ends_at and not state.visitors() else 0


def _check_live(state: TournamentState) -> None:
    """Raise `Refused` if a tournament is finished or cancelled."""
    if not state.is_live:
        raise Refused("tournament_closed", f"The tournament is {state.status}.")


def _remove_entrant(state: TournamentState, typed: str) -> list[TournamentEvent]:
    """Return the event that removes the entrant with a typed name or alias, unless done already."""
    spellings = ((name, each) for name in state.joins for each in (name, state.aliases.get(name)))
    key = name_key(typed)
    name = next((name for name, each in spellings if each and name_key(each) == key), None)
    if name in state.removed:
        return []
    _check_live(state)
    if name is None:
        raise Refused("no_such_player", f"{quoted(typed)} has not joined this tournament.")
    return [Withdrew(name=name, removed=True)]


def _start_if_due(state: TournamentState, now: int) -> list[TournamentEvent]:
    """Return the event that starts an open tournament, or none if its time has not come.

    It is cancelled instead if it has too few entrants, or no start time after four weeks.
    """
    if now < wakes_at(state):
        return []
    enough = len(state.entrants) >= 2 or state.plan.format == "arena"
    return [Began(at=now) if enough and state.plan.starts_at else Closed(status="cancelled")]


def _check_may_join(state: TournamentState, player: Player) -> None:
    """Raise `Refused` if a tournament is closed, full, or not open to this player."""
    plan = state.plan
    if state.status != "open" and plan.format != "arena":
        raise Refused("tournament_closed", "It has started, and only an arena takes latecomers.")
    if player.name in state.removed:
        raise Refused("tournament_closed", "Its organiser has removed you from it.")
    if state.joins[player.name] >= _MAX_JOINS:
        raise Refused("tournament_closed", f"You have joined it {_MAX_JOINS} times already.")
    if plan.rated and player.guest:
        raise Refused("needs_name", "This tournament is rated, and guests play unrated.")
    if player.name not in state.entrants and len(state.entrants) >= MAX_ENTRANTS[plan.format]:
        raise Refused("tournament_full", f"It is full, at {len(state.entrants)} entrants.")


def _entrants_in_play(state: TournamentState) -> set[str]:
    """Return the names of a tournament's entrants who are playing a pair of games."""
    return {name for event in state.playing.values() for name in event.pairing.entrants}


def _playable(state: TournamentState, pairings: list[Pairing]) -> Iterator[Pairing]:
    """Yield the pairings that can start or be forfeited now. No entrant plays two at once."""
    busy = _entrants_in_play(state)
    for pairing in pairings:
        if pairing.first in state.withdrawn or pairing.second in state.withdrawn:
            absent = tuple(name for name in pairing.entrants if name in state.withdrawn)
            yield replace(pairing, absent=absent)
        elif pairing.second is None:
            yield pairing
        elif pairing.first not in busy and pairing.second not in busy:
            busy.update(pairing.entrants)
            yield pairing


def _arena_pairings(state: TournamentState, is_online: Callable[[str], bool]) -> Iterator[Pairing]:
    """Pair an arena tournament's idle online entrants with neighbours in the standings.

    An entrant avoids their last opponent, and nothing is paired if only house bots are online.
    """
    present = {name for name in state.entrants if state.is_active(name) and is_online(name)}
    free = present - _entrants_in_play(state)
    if len(free) < 2 or present.isdisjoint(state.visitors()):
        return
    last = {name: paired.pairing for name, paired in state.last_paired.items()}
    place = {row.name: index for index, row in enumerate(standings(state))}
    waiting = sorted(free, key=lambda name: (last[name].round if name in last else 0, place[name]))
    number = state.round
    while waiting:  # whoever has waited longest chooses first, so nobody sits out for good
        name = waiting.pop(0)
        recent = last[name].entrants if name in last and len(present) > 2 else ()
        if others := [other for other in waiting if other not in recent]:
            other = min(others, key=lambda other: abs(place[other] - place[name]))
            waiting.remove(other)
            number += 1
            yield Pairing(number, 1, 1, name, other, scoring=state.scoring)
