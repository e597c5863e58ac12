"""Reading the fixtures, and holding today's data against them."""

import json
from dataclasses import dataclass
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"


@dataclass(frozen=True)
class Release:
    """A released commit, the folder of its fixtures, and the arenas that it takes an opt-in for."""

    commit: str
    folder: Path
    opt_in: tuple[str, ...] = ()

    def __str__(self):
        return self.commit

    @property
    def query(self):
        """The query string with which an HTTP answer covers all the release's arenas."""
        return f"?arenas={','.join(self.opt_in)}" if self.opt_in else ""

    def read_json(self, name):
        return read_json(self.folder / name)

    def read_lines(self, name):
        return read_lines(self.folder / name)

    def write(self, name, data):
        """Write a new fixture. One that exists is never replaced."""
        (path := self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(data)

    def write_json(self, name, data):
        lines = (f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in data.items())
        self.write(name, ("{\n" + ",\n".join(lines) + "\n}\n").encode())

    def write_lines(self, name, items):
        self.write(name, "".join(f"{json.dumps(item)}\n" for item in items).encode())


FIRST = Release("2e0ada9", FIXTURES)
SECOND = Release("740ca1d", FIXTURES / "740ca1d", ("square",))
RELEASES = FIRST, SECOND


def release_of(commit):
    return next(release for release in RELEASES if release.commit == commit)


def read_json(name):
    return json.loads((FIXTURES / name).read_bytes())


def read_lines(path):
    return [json.loads(line) for line in (FIXTURES / path).read_bytes().splitlines()]


def is_same(field, released, today):
    if isinstance(released, float) and type(today) in (int, float):
        return abs(released - today) < 1e-6  # the last digits depend on the maths library
    return type(released) is type(today) and released == today


def differences(released, today, same=is_same, path="", field=None):
    """List what is lost or changed in plain data. An object may have gained fields."""
    if isinstance(released, dict) and isinstance(today, dict):
        found = [f"{path}.{key} is gone" for key in released if key not in today]
        for key in released:
            if key in today:
                found += differences(released[key], today[key], same, f"{path}.{key}", key)
        return found
    if isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        return [
            line
            for index, pair in enumerate(zip(released, today, strict=True))
            for line in differences(*pair, same, f"{path}[{index}]", field)
        ]
    return [] if same(field, released, today) else [f"{path} was {released!r}, and is {today!r}"]
