import hashlib

from tests.released.pinned import FIXTURES


def test_the_fixtures_are_as_the_release_made_them():
    lines = (FIXTURES.parent / "SHA256SUMS").read_text().splitlines()
    recorded = {name: digest for digest, name in map(str.split, lines)}
    found = {
        path.relative_to(FIXTURES.parent).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in FIXTURES.rglob("*")
        if path.is_file() and not path.name.startswith(".") and path.suffix != ".pyc"
    }
    assert found == recorded
