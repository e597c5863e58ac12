"""How a contest's field has changed since it was stored, and which of its games still count."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from voronoi_protocol.contests import Schedule, due_pairings
from voronoi_protocol.contests.schedule import FIXED_FORMATS

from ..entrants import Entrant
from .played import PlayedGame, PlayedPair
from .settings import ContestSettings

Entry = Mapping[str, Any]
"""An entrant as `contest.json` has it."""

_Likeness = Callable[[Entry, Entrant], bool]


@dataclass(frozen=True)
class FieldChange:
    """`kept` gives today's name of each bot that is as it was, by its stored name."""

    late: list[str]
    mended: list[str]
    gone: list[str]
    kept: dict[str, str]
    is_reordered: bool

    @classmethod
    def of(cls, entries: Sequence[Entry], entrants: Sequence[Entrant]) -> Self:
        found = _match(entries, entrants, _has_identity, _has_name)
        kept = {
            entry["name"]: entrant.name
            for entry in entries
            if (entrant := found.get(entry["name"])) and _is_unchanged(entry, entrant)
        }
        known = [entrant.name for entrant in found.values()]
        return cls(
            late=[entrant.name for entrant in entrants if entrant.name not in known],
            mended=[entrant.name for name, entrant in found.items() if name not in kept],
            gone=[entry["name"] for entry in entries if entry["name"] not in found],
            kept=kept,
            is_reordered=[e["name"] for e in entries] != [e.name for e in entrants],
        )

    def __bool__(self) -> bool:
        return self.is_reordered or bool(self.late or self.mended or self.gone)

    def to_dict(self) -> dict[str, list[str]]:
        return {"late": self.late, "mended": self.mended, "gone": self.gone}

    def obstacle(self, settings: ContestSettings) -> str | None:
        """Why this change cannot be admitted."""
        schedule, afresh = settings.schedule, "Play the whole field in a new folder."
        if schedule.format not in FIXED_FORMATS:
            return (
                f"In a {schedule.format.replace('swiss', 'Swiss')} results decide who meets, so "
                f"--admit is only for a round robin or a gauntlet. {afresh}"
            )
        if settings.is_duel and not schedule.same_openings:
            return "No game of a duel outlasts a change of bot: play it in a new folder."
        if not schedule.same_openings and (self.late or self.gone or self.is_reordered):
            return (
                "This contest began under an earlier release, whose games depend on the whole "
                f"field, so --admit can take only mended bots. {afresh}"
            )
        if len(self.gone) > len(self.kept) + len(self.mended):
            return "Most of its bots are missing: --admit needs the whole field, old and new."
        return None

    def carry_over(self, pairs: Iterable[PlayedPair], schedule: Schedule) -> dict[str, PlayedPair]:
        """The pairs between unchanged bots, each under the key that it has in `schedule`."""
        places = {(frozenset(each.entrants), each.leg): each for each in due_pairings(schedule, [])}
        carried = {}
        for a, b in pairs:
            white, black = self.kept.get(a.result.white, ""), self.kept.get(a.result.black, "")
            leg = a.key.rpartition(".")[2]
            if leg.isdecimal() and (place := places.get((frozenset((white, black)), int(leg)))):
                a, b = (a, b) if place.first == white else (b, a)
                carried[place.key] = (
                    self._moved(a, f"{place.key}.a"),
                    self._moved(b, f"{place.key}.b"),
                )
        return carried

    def _moved(self, game: PlayedGame, id: str) -> PlayedGame:
        result = game.result
        result = replace(result, white=self.kept[result.white], black=self.kept[result.black])
        faults = [f._replace(player=self.kept.get(f.player, f.player)) for f in game.faults]
        data = json.loads(game.line)
        data |= {"id": id, "players": {"white": result.white, "black": result.black}}
        if faults:
            data["faults"] = [fault._asdict() for fault in faults]
        return PlayedGame(id, json.dumps(data), result, game.seconds, faults)


def change_text(change: Mapping[str, Sequence[str]]) -> str:
    """Of `FieldChange.to_dict`."""
    parts = [f"{kind}: {', '.join(names)}" for kind, names in change.items() if names]
    return "; ".join(parts) or "other names or another order"


def as_first_read(
    entries: Sequence[Entry], entrants: Sequence[Entrant], first_reading: Sequence[Entrant] = ()
) -> list[Entrant]:
    """The field of a contest that the first release began, under its names and in its order.

    That release found other hand-ins in the same folder, its `first_reading`, and named them
    otherwise.
    """

    def is_same_file(entry: Entry, bot: Entrant) -> bool:
        return bot.found and _is_unchanged(entry, bot)

    def is_same(entry: Entry, bot: Entrant) -> bool:
        return _has_name(entry, bot) and _is_unchanged(entry, bot)

    found = _match(entries, [*first_reading, *entrants], is_same, _has_name, is_same_file)
    others = [each for each in entrants if each not in found.values()]
    has_folder = any(each.found for each in entrants)
    if not has_folder or len(found) < len(entries) or not all(each.found for each in others):
        return list(entrants)
    return [replace(found[entry["name"]], name=entry["name"]) for entry in entries]


def _match(
    entries: Sequence[Entry], entrants: Sequence[Entrant], *likenesses: _Likeness
) -> dict[str, Entrant]:
    """Today's entrant for each stored name, by the first likeness that finds one."""
    found, free = dict[str, Entrant](), list(entrants)
    for is_like in likenesses:
        for entry in (entry for entry in entries if entry["name"] not in found):
            if entrant := next((each for each in free if is_like(entry, each)), None):
                found[entry["name"]] = entrant
                free.remove(entrant)
    return found


def _has_identity(entry: Entry, entrant: Entrant) -> bool:
    return entrant.identity is not None and entry.get("identity") == entrant.identity


def _has_name(entry: Entry, entrant: Entrant) -> bool:
    return bool(entry["name"] == entrant.name)


def _is_unchanged(entry: Entry, entrant: Entrant) -> bool:
    """A hand-in goes by its contents, wherever it is unpacked. The first release knew one file."""
    digest = entrant.fingerprint() if "identity" in entry else entrant.source_digest()
    is_run_alike = entry.get("bot") == entrant.bot or bool(entrant.contents and digest)
    return is_run_alike and (entry.get("digest"), entry.get("options")) == (digest, entrant.options)
