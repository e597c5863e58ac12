"""Reading the fixtures, and holding today's data against them."""

import json
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"


def read_json(name):
    return json.loads((FIXTURES / name).read_bytes())


def read_lines(path):
    return [json.loads(line) for line in (FIXTURES / path).read_bytes().splitlines()]


def is_same(field, released, today):
    if isinstance(released, float) and type(today) in (int, float):
        return abs(released - today) < 1e-6  # the last digits depend on the maths library
    return type(released) is type(today) and released == today


def differences(released, today, same=is_same, path="", field=None):
    """What is lost or changed in plain data, a line each. An object may have gained fields."""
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
