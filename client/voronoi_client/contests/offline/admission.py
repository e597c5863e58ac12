"""Matching a resumed contest's stored entrants with today's, and the games that `--admit` keeps."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from voronoi_protocol.contests import Schedule, due_pairings
from voronoi_protocol.contests.schedule import FIXED_FORMATS

from ...bots.detection import find_main_file, spec_for_file
from ..entrants import Entrant
from .handins import HandIn
from .played import PlayedGame, PlayedPair
from .settings import ContestSettings

Entry = Mapping[str, Any]
"""An entrant as `contest.json` has it."""


@dataclass(frozen=True)
class FieldChange:
    """The difference between a contest's stored entrants and today's; false if there is none.

    `late` bots are new, `mended` ones were edited, and `gone` ones are missing. `kept` maps the
    stored name of each unchanged bot to its name today.
    """

    late: list[str]
    mended: list[str]
    gone: list[str]
    kept: dict[str, str]
    is_reordered: bool

    @classmethod
    def of(cls, entries: Sequence[Entry], entrants: Sequence[Entrant]) -> Self:
        """Compare a saved contest's entrants with the current ones: who is new, edited or gone.

        Entrants are matched by the identity of their hand-in, or else by name.
        """
        found = _match_entries(entries, entrants, _has_same_identity, _has_same_name)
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

    def reason_to_refuse(self, settings: ContestSettings) -> str | None:
        """Say why a contest cannot resume with these changed entrants, or return None if it can."""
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
        """Return the pairs of games that still count after a contest's entrants have changed.

        They are those between unchanged bots, renamed and keyed for the new `schedule`.
        """
        places = {(frozenset(each.entrants), each.leg): each for each in due_pairings(schedule, [])}
        carried = {}
        for a, b in pairs:
            white, black = self.kept.get(a.result.white, ""), self.kept.get(a.result.black, "")
            leg = a.key.rpartition(".")[2]
            if leg.isdecimal() and (place := places.get((frozenset((white, black)), int(leg)))):
                a, b = (a, b) if place.first == white else (b, a)
                key = place.key
                carried[key] = self._relabel(a, f"{key}.a"), self._relabel(b, f"{key}.b")
        return carried

    def _relabel(self, game: PlayedGame, id: str) -> PlayedGame:
        """Copy a resumed contest's game, with a new id and its players' current names."""
        result = game.result
        result = replace(result, white=self.kept[result.white], black=self.kept[result.black])
        faults = [f._replace(player=self.kept.get(f.player, f.player)) for f in game.faults]
        data = json.loads(game.line)
        data |= {"id": id, "players": {"white": result.white, "black": result.black}}
        if faults:
            data["faults"] = [fault._asdict() for fault in faults]
        return PlayedGame(id, json.dumps(data), result, game.seconds, faults)


def describe_change(change: Mapping[str, Sequence[str]]) -> str:
    """Format the changes to a resumed contest's entrants, such as "late: ada; mended: bo"."""
    parts = [f"{kind}: {', '.join(names)}" for kind, names in change.items() if names]
    return "; ".join(parts) or "other names or another order"


def find_as_first_release(arguments: Sequence[str], hand_ins: Sequence[HandIn]) -> list[Entrant]:
    """Find the bots in the folders among `arguments`, as this package's first release did.

    Each runnable file was an entrant under its own name, as was each subfolder with a main file.
    Each bot gets the identity of its match in `hand_ins`, so that an old contest can resume.
    """
    sources = {each.source.rstrip("/"): each.entrant for each in hand_ins if each.entrant}
    digests = {each.source_digest(): each for each in sources.values()}
    entrants = []
    for folder in filter(os.path.isdir, (Path(os.path.expanduser(text)) for text in arguments)):
        for path in sorted(folder.absolute().glob("[!._]*")):
            if main := find_main_file(path):
                is_loose, spec = main == path, str(spec_for_file(main.parent, main.name))
                # A long name is cut, as that release did, while the entrant is not yet `found`.
                bot = Entrant(path.stem if is_loose else path.name, spec, str(main.parent))
                today = sources.get(path.name) or digests.get(bot.source_digest())
                identity = today.identity if today else None
                entrants.append(replace(bot, found=True, shares_folder=is_loose, identity=identity))
    return entrants


def first_release_field(
    entries: Sequence[Entry], entrants: Sequence[Entrant], first_found: Sequence[Entrant] = ()
) -> list[Entrant]:
    """Return the entrants with which to resume a contest saved by this package's first release.

    They have the names and order of the saved `entries`. `first_found` are the bots as that release
    would find them. If the entries cannot all be matched, return `entrants` unchanged.
    """

    def is_same_file(entry: Entry, bot: Entrant) -> bool:
        """Return whether a hand-in has the code of a saved contest's entrant, under any name."""
        return bot.found and _is_unchanged(entry, bot)

    def is_same(entry: Entry, bot: Entrant) -> bool:
        """Return whether a bot has the stored entrant's name and code."""
        return _has_same_name(entry, bot) and _is_unchanged(entry, bot)

    candidates = [*first_found, *entrants]
    found = _match_entries(entries, candidates, is_same, _has_same_name, is_same_file)
    others = [each for each in entrants if each not in found.values()]
    has_folder = any(each.found for each in entrants)
    if not has_folder or len(found) < len(entries) or not all(each.found for each in others):
        return list(entrants)
    return [replace(found[entry["name"]], name=entry["name"]) for entry in entries]


def _match_entries(
    entries: Sequence[Entry],
    entrants: Sequence[Entrant],
    *matchers: Callable[[Entry, Entrant], bool],
) -> dict[str, Entrant]:
    """Map each entrant's name in a saved contest to a different one of the current `entrants`.

    The `matchers` are tried in order, and a name that none of them matches is left out.
    """
    found, free = dict[str, Entrant](), list(entrants)
    for matches in matchers:
        for entry in (entry for entry in entries if entry["name"] not in found):
            if entrant := next((each for each in free if matches(entry, each)), None):
                found[entry["name"]] = entrant
                free.remove(entrant)
    return found


def _has_same_identity(entry: Entry, entrant: Entrant) -> bool:
    """Return whether a saved contest's entry and a current entrant are one student's hand-in."""
    return entrant.identity is not None and entry.get("identity") == entrant.identity


def _has_same_name(entry: Entry, entrant: Entrant) -> bool:
    return bool(entry["name"] == entrant.name)


def _is_unchanged(entry: Entry, entrant: Entrant) -> bool:
    """Return whether an entrant has the same code and options as when it was stored.

    A hand-in is compared by its contents, wherever it is unpacked. An entry of the first release
    has the digest of only one file.
    """
    digest = entrant.fingerprint() if "identity" in entry else entrant.source_digest()
    is_run_alike = entry.get("bot") == entrant.bot or bool(entrant.contents and digest)
    return is_run_alike and (entry.get("digest"), entry.get("options")) == (digest, entrant.options)
