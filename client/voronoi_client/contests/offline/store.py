"""The folder that a contest is kept in.

`contest.json` holds the settings and `games.jsonl` the records, appended a pair at a time. These
two are the whole state: every table is a recount of the records.
"""

import json
import os
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from voronoi_protocol import BadRecord, Record
from voronoi_protocol.contests.errors import InvalidContest
from voronoi_protocol.contests.schedule import FIXED_FORMATS
from voronoi_protocol.errors import quoted
from voronoi_protocol.recordfiles import decode_text

from ...bots.external.system import lock_folder
from .played import PlayedGame, PlayedPair
from .settings import ContestSettings

_FORMAT = 1
_STATE, _GAMES, _SET_ASIDE = "contest.json", "games.jsonl", "incomplete.txt"
_FIRST_SCHEME = {"same_openings": False, "skip_stalled": False}  # of a folder that states neither


class ContestFolder:
    """An empty folder or, with `resume`, one that may hold the start of the same contest."""

    def __init__(self, path: Path, *, resume: bool) -> None:
        self.path = path
        self._resources = ExitStack()
        self._saved: dict[str, Any] | None = None
        if (path / _STATE).exists():
            if not resume:
                raise InvalidContest(
                    f"{path} already holds a contest: add --resume, or choose another folder."
                )
            self._saved = self._read_state()
        elif path.is_dir() and any(not each.name.startswith(".") for each in path.iterdir()):
            raise InvalidContest(f"{path} holds other files: choose a new or empty folder.")
        elif path.is_file():
            raise InvalidContest(f"{path} is a file: results go in a folder.")

    @property
    def seed(self) -> int | None:
        return self._saved["seed"] if self._saved else None

    def under_its_scheme(self, settings: ContestSettings) -> ContestSettings:
        """`settings`, with openings and forfeits as they were when the folder's contest began."""
        if self._saved is None:
            return settings
        same = bool(self._saved["same_openings"]) and settings.schedule.format in FIXED_FORMATS
        schedule = replace(settings.schedule, same_openings=same)
        return replace(settings, schedule=schedule, skip_stalled=bool(self._saved["skip_stalled"]))

    def open(self, settings: ContestSettings) -> dict[str, PlayedPair]:
        """Take the folder for this contest, and return the pairs it already has, by key."""
        wanted = settings.to_dict()
        if self._saved and (difference := _difference(self._saved, wanted)):
            raise InvalidContest(f"Cannot resume {self.path}: {difference}")
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            self._resources.enter_context(lock_folder(self.path))
        except BlockingIOError:
            raise InvalidContest(f"Another run is using {self.path}.") from None
        if self._saved is None and (self.path / _STATE).exists():
            raise InvalidContest(f"Another run has just used {self.path}.")
        pairs = self._recover(settings) if (self.path / _GAMES).exists() else {}
        state = {"format": _FORMAT, "settings": wanted}
        self.write(_STATE, json.dumps(state, indent=2) + "\n")
        self._games = self._resources.enter_context((self.path / _GAMES).open("ab"))
        self._resources.callback(os.fsync, self._games)
        return pairs

    def append(self, pair: PlayedPair) -> None:
        self._games.write(_lines(pair).encode())
        self._games.flush()

    def write(self, name: str, text: str) -> None:
        """Replace a file whole or not at all."""
        draft = self.path / f".{name}.new"
        with draft.open("wb") as file:
            file.write(text.encode(errors="replace"))
            file.flush()
            os.fsync(file)
        draft.replace(self.path / name)

    def close(self) -> None:
        self._resources.close()

    def _read(self, name: str) -> str:
        try:
            return decode_text((self.path / name).read_bytes()).replace("\x1a", "")
        except ValueError as error:
            raise InvalidContest(f"{self.path / name}, {error}") from None

    def _read_state(self) -> dict[str, Any]:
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
                return saved
        raise InvalidContest(f"{file} does not hold a contest's settings.")

    def _recover(self, settings: ContestSettings) -> dict[str, PlayedPair]:
        """The whole pairs. What a crash cut short is set aside, to be played again."""
        lines = self._read(_GAMES).split("\n")
        games: dict[str, PlayedGame] = {}
        scraps = []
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
                scraps.append(line)
                continue
            if record.rules != settings.rules or games.setdefault(game.id, game) != game:
                raise InvalidContest(f"{place}: This game is from another contest.")
        pairs = {
            game.key: (games[f"{game.key}.a"], games[f"{game.key}.b"])
            for game in games.values()
            if f"{game.key}.a" in games and f"{game.key}.b" in games
        }
        scraps += [game.line for game in games.values() if game not in pairs.get(game.key, ())]
        if scraps:
            with (self.path / _SET_ASIDE).open("a", encoding="utf-8") as file:
                file.writelines(f"{scrap}\n" for scrap in scraps)
        self.write(_GAMES, "".join(map(_lines, pairs.values())))
        return pairs


def _lines(pair: PlayedPair) -> str:
    return f"{pair[0].line}\n{pair[1].line}\n"


def _difference(saved: dict[str, Any], wanted: dict[str, Any]) -> str | None:
    """Why `wanted` is not a continuation of `saved`."""
    if wanted["format"] in FIXED_FORMATS and wanted["pairs"] > saved["pairs"]:
        saved = saved | {"pairs": wanted["pairs"]}  # the pairs so far keep their places
    before, now = saved["entrants"], wanted["entrants"]
    if len(before) != len(now):
        return f"it has {len(before)} entrants, not {len(now)}."
    for old, new in zip(before, now, strict=True):
        if old != new:
            return f"{new['name']} is not the bot that stood in its place when the contest began."
    for name, value in wanted.items():
        if saved.get(name) != value:
            was = json.dumps(saved.get(name))
            return f"it has {name.replace('_', '-')} {was}, not {json.dumps(value)}."
    return None
