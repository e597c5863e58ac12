"""A contest's results folder.

`contest.json` holds the settings and `games.jsonl` the records, appended a pair at a time. These
two are the whole state: every table is computed from the records.

`--admit` changes both. It copies the folder's files to `replaced/N`, writes a draft of the new
records, and then takes effect by the one write of `contest.json`. Whoever opens the folder next
puts the draft in place, so a kill at any point leaves either the old contest or the new one.
"""

import json
import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from voronoi_protocol import BadRecord, Record
from voronoi_protocol.contests import InvalidContest
from voronoi_protocol.contests.schedule import FIXED_FORMATS
from voronoi_protocol.errors import quoted
from voronoi_protocol.recordfiles import decode_text

from ...bots.external.system import lock_folder
from .admission import FieldChange, describe_change, find_as_first_release, first_release_field
from .handins import HandIn
from .played import PlayedGame, PlayedPair
from .settings import ContestSettings

_FORMAT = 1
_STATE, _GAMES, _SET_ASIDE = "contest.json", "games.jsonl", "incomplete.txt"
_REPLACED = "replaced"
_FIRST_SCHEME = {"same_openings": False, "skip_stalled": False}  # of a folder that states neither


class ContestFolder:
    """The results folder of a contest: empty or, with `resume`, holding the same contest's start.

    With `admit`, the entrants may have changed since the contest began.
    """

    def __init__(self, path: Path, *, resume: bool, admit: bool = False) -> None:
        self.path, self._admit = path, admit
        self._admissions: list[dict[str, list[str]]] = []
        self._left_out: list[str] = []
        self._resources = ExitStack()
        self._saved: dict[str, Any] | None = None
        if (path / _STATE).exists():
            if not resume:
                raise InvalidContest(
                    f"{path} already holds a contest: add --resume, or choose another folder."
                )
            self._saved, self._admissions = self._read_state()
        elif path.is_dir() and any(not each.name.startswith(".") for each in path.iterdir()):
            raise InvalidContest(f"{path} holds other files: choose a new or empty folder.")
        elif path.is_file():
            raise InvalidContest(f"{path} is a file: results go in a folder.")

    @property
    def seed(self) -> int | None:
        """The seed of the stored contest, or None for a new folder."""
        return self._saved["seed"] if self._saved else None

    @property
    def remarks(self) -> list[str]:
        """Sentences for the report on entrants that were admitted late, changed or left out."""
        lines = [
            f"The field changed after play began ({describe_change(change)}). "
            f"The games and tables from before are in {_REPLACED}/{number}."
            for number, change in enumerate(self._admissions, 1)
        ]
        if self._left_out:
            lines.append(
                "Left out, since this contest began without them under an earlier release: "
                f"{', '.join(self._left_out)}. A run in a new folder takes them in."
            )
        return lines

    def under_its_scheme(
        self,
        settings: ContestSettings,
        arguments: Sequence[str] = (),
        hand_ins: Sequence[HandIn] = (),
    ) -> ContestSettings:
        """Adapt `settings` so as to resume a contest that an older version may have saved here.

        The saved contest decides how openings are drawn, and whether bots that keep timing out are
        skipped. For one from the first release, the entrants are found again as that release did.
        """
        if self._saved is None:
            return settings
        same = bool(self._saved["same_openings"]) and settings.schedule.format in FIXED_FORMATS
        skip, entrants = bool(self._saved["skip_stalled"]), settings.entrants
        if not skip:
            earlier = find_as_first_release(arguments, hand_ins)
            first_read = first_release_field(self._saved["entrants"], entrants, earlier)
            playing = {each.identity for each in first_read}
            self._left_out = [e.name for e in entrants if e.found and e.identity not in playing]
            entrants = entrants if self._admit and self._left_out else first_read
        names = [entrant.name for entrant in entrants]
        schedule = replace(settings.schedule, entrants=names, same_openings=same)
        return replace(settings, schedule=schedule, entrants=entrants, skip_stalled=skip)

    def open(self, settings: ContestSettings) -> dict[str, PlayedPair]:
        """Lock the folder, save the settings, and return the pairs already played, by key.

        Raise `InvalidContest` if the folder holds another contest, or is in use.
        """
        wanted = settings.to_dict()
        change = self._check_resumable(self._saved, wanted, settings) if self._saved else None
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            self._resources.enter_context(lock_folder(self.path))
        except BlockingIOError:
            raise InvalidContest(f"Another run is using {self.path}.") from None
        if (self.path / _STATE).exists() and self._read_state() != (self._saved, self._admissions):
            raise InvalidContest(f"Another run has just used {self.path}.")
        self._finish_admission()
        pairs = self._recover_pairs(settings) if (self.path / _GAMES).exists() else {}
        if change:
            pairs = change.carry_over(pairs.values(), settings.schedule)
            self._begin_admission(change, pairs)
        state = {"format": _FORMAT, "settings": wanted, "admissions": self._admissions}
        self.write(_STATE, json.dumps(state, indent=2) + "\n")
        self._finish_admission()
        self._games = self._resources.enter_context((self.path / _GAMES).open("ab"))
        self._resources.callback(os.fsync, self._games)
        return pairs

    def append(self, pair: PlayedPair) -> None:
        """Add a pair of games to `games.jsonl`."""
        self._games.write(_format_pair(pair).encode())
        self._games.flush()

    def write(self, name: str, text: str) -> None:
        """Replace the file `name` in the folder atomically."""
        write_atomically(self.path / name, text.encode(errors="replace"))

    def close(self) -> None:
        """Flush the games to disk, and unlock the folder."""
        self._resources.close()

    def _check_resumable(
        self, saved: dict[str, Any], wanted: dict[str, Any], settings: ContestSettings
    ) -> FieldChange:
        """Raise `InvalidContest` unless the `saved` contest can resume with the `wanted` settings.

        Return how its entrants have changed, which is allowed only with `--admit`.
        """
        if difference := _describe_difference(saved, wanted):
            raise InvalidContest(f"Cannot resume {self.path}: {difference}")
        change = FieldChange.of(saved["entrants"], settings.entrants)
        refusal = change.reason_to_refuse(settings)
        if change and (refusal or not self._admit):
            what = f"its field has changed ({describe_change(change.to_dict())})"
            advice = refusal or "Add --admit to play only the games that this calls for."
            raise InvalidContest(f"Cannot resume {self.path}: {what}. {advice}")
        return change

    def _begin_admission(self, change: FieldChange, pairs: dict[str, PlayedPair]) -> None:
        """Prepare to resume the contest with changed entrants, of whose games only `pairs` count.

        Record the change, back the folder's files up to `replaced/N`, and write `pairs` to a draft.
        """
        self._admissions.append(change.to_dict())
        copies = self.path / _REPLACED / str(len(self._admissions))
        copies.mkdir(parents=True, exist_ok=True)
        for file in self.path.iterdir():
            if file.is_file() and not file.name.startswith("."):
                write_atomically(copies / file.name, file.read_bytes())
        self.write(self._admission_draft.name, "".join(map(_format_pair, pairs.values())))

    def _finish_admission(self) -> None:
        """Replace `games.jsonl` by the draft, if any, of the games kept when entrants changed."""
        if self._admission_draft.exists():
            self._admission_draft.replace(self.path / _GAMES)

    @property
    def _admission_draft(self) -> Path:
        """The path of the draft `games.jsonl`, of the games kept when the entrants last changed."""
        return self.path / f".admitted-{len(self._admissions)}.jsonl"

    def _read(self, name: str) -> str:
        """Return the text of the file `name` in the folder, however an editor has saved it."""
        try:
            return decode_text((self.path / name).read_bytes()).replace("\x1a", "")
        except ValueError as error:
            raise InvalidContest(f"{self.path / name}, {error}") from None

    def _read_state(self) -> tuple[dict[str, Any], list[dict[str, list[str]]]]:
        """Read and validate `contest.json`, and return its settings and its admissions.

        Each admission names the entrants that one `--admit` found to be late, changed or gone.
        """
        text, file = self._read(_STATE), self.path / _STATE
        try:
            state = json.loads(text)
        except ValueError as error:
            raise InvalidContest(f"{file} is not JSON: {error}.") from None
        match state:
            case {"format": version} if version != _FORMAT:
                raise InvalidContest(
                    f"{file} has format {quoted(version)}: this release reads format {_FORMAT}."
                )
            case {"format": _, "settings": {"seed": int(), "pairs": int(), "entrants": [*_]}}:
                saved: dict[str, Any] = _FIRST_SCHEME | state["settings"]
                if isinstance(test := saved.get("sprt"), dict):
                    test.setdefault("model", "logistic")
                admissions = state.get("admissions", [])
                if _is_well_formed(saved["entrants"], admissions):
                    return saved, admissions
        raise InvalidContest(f"{file} does not hold a contest's settings.")

    def _recover_pairs(self, settings: ContestSettings) -> dict[str, PlayedPair]:
        """Return the complete pairs in `games.jsonl`, and move the rest to `incomplete.txt`.

        What a crash cut short is then played again.
        """
        lines = self._read(_GAMES).split("\n")
        games: dict[str, PlayedGame] = {}
        incomplete = []
        for number, line in enumerate(lines, 1):
            if not (line := line.strip().strip("\ufeff")):
                continue
            place = f"{self.path / _GAMES}, line {number}"
            try:
                record = Record.from_dict(json.loads(line))
                game = PlayedGame.of(record)
            except BadRecord as error:
                raise InvalidContest(f"{place}: {error}") from None
            except (ValueError, RecursionError):
                if number < len(lines):
                    raise InvalidContest(f"{place}: This is not one record as JSON.") from None
                incomplete.append(line)
                continue
            if record.rules != settings.rules or games.setdefault(game.id, game) != game:
                raise InvalidContest(f"{place}: This game is from another contest.")
        pairs = {
            game.key: (games[f"{game.key}.a"], games[f"{game.key}.b"])
            for game in games.values()
            if f"{game.key}.a" in games and f"{game.key}.b" in games
        }
        incomplete += [game.line for game in games.values() if game not in pairs.get(game.key, ())]
        if incomplete:
            with (self.path / _SET_ASIDE).open("a", encoding="utf-8") as file:
                file.writelines(f"{line}\n" for line in incomplete)
        self.write(_GAMES, "".join(map(_format_pair, pairs.values())))
        return pairs


def write_atomically(path: Path, data: bytes) -> None:
    """Replace a file's contents atomically, so that a crash leaves the old ones or the new."""
    draft = path.with_name(f".{path.name}.new")
    with draft.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file)
    draft.replace(path)


def _is_well_formed(entrants: list[Any], admissions: Any) -> bool:
    """Return whether the entrants in `contest.json`, and its log of changes to them, are valid."""
    try:
        names = [entry["name"] for entry in entrants]
        names += [name for change in admissions for part in change.values() for name in part]
    except (AttributeError, KeyError, TypeError):
        return False
    return isinstance(admissions, list) and all(isinstance(name, str) for name in names)


def _format_pair(pair: PlayedPair) -> str:
    """Return a pair of games as two lines of JSON."""
    return f"{pair[0].line}\n{pair[1].line}\n"


def _describe_difference(saved: dict[str, Any], wanted: dict[str, Any]) -> str | None:
    """Say which changed setting keeps a saved contest from resuming, or return None.

    The entrants are not compared.
    """
    if wanted["format"] in FIXED_FORMATS and wanted["pairs"] > saved["pairs"]:
        saved = saved | {"pairs": wanted["pairs"]}  # the pairs so far keep their places
    if saved.get("sandbox") != wanted["sandbox"]:
        return f"it began {'with' if saved.get('sandbox') else 'without'} --sandbox."
    for name, value in wanted.items():
        if name not in ("entrants", "scoring") and saved.get(name) != value:
            was = json.dumps(saved.get(name))
            return f"it has {name.replace('_', '-')} {was}, not {json.dumps(value)}."
    if (scoring := saved.get("scoring", "games")) != wanted.get("scoring", "games"):
        return f"it began with --scoring {scoring}."
    return None
