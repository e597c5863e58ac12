import re
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.support.processes import ROOT

SCREENS = ["/", "/games/a", "/players/a.b", "/invite/a", "/tournaments/a", "/leaderboard"]
SCREENS += ["/learn", "/learn/a", "/analysis", "/puzzles", "/puzzles/a"]
TYPES = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}


async def test_every_screen_is_one_document_under_a_strict_policy(stage):
    answers = [await stage.http(path) for path in SCREENS]
    assert len({body for _, _, body in answers}) == 1
    for status, headers, _ in answers:
        assert (status, headers["Content-Type"]) == (200, "text/html; charset=utf-8")
        assert headers["Cache-Control"] == "no-cache"
        policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
        assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
        assert set(policy.values()) == {"'none'", "'self'", "'script'"}


async def test_all_that_the_document_names_is_served_with_its_type(stage):
    document = (await stage.http("/"))[2].decode()
    paths = set(re.findall(r'<(?:link|script|img)[^>]* (?:href|src)="([^"]+)"', document))
    assert len(paths) > 20
    for path in paths:
        status, headers, body = await stage.http(path)
        assert status == 200 and body
        assert headers["Content-Type"].startswith(TYPES[path.rpartition(".")[2]])
        assert "immutable" in headers["Cache-Control"]


async def test_head_and_a_known_etag_get_no_body(stage):
    _, headers, body = await stage.http("/")
    status, head, nothing = await stage.http("/", "HEAD")
    assert (status, nothing, head["Content-Length"]) == (200, b"", str(len(body)))
    for known in (headers["ETag"], f'"other", W/{headers["ETag"]}'):
        status, again, nothing = await stage.http("/", headers={"If-None-Match": known})
        assert (status, nothing, again["ETag"]) == (304, b"", headers["ETag"])
    assert (await stage.http("/", headers={"If-None-Match": '"other"'}))[2] == body


async def test_nothing_else_is_served(stage):
    root = re.search(r"/static/\w+", (await stage.http("/"))[2].decode())[0]
    for path in (f"{root}/../site.py", f"{root}/js", f"{root}/js/protocol.d.ts", "/static/0/js"):
        status, headers, _ = await stage.http(path)
        assert (status, headers["Content-Type"]) == (404, "application/json")
    for path, type in {"/elsewhere": "text/html", "/api/elsewhere": "application/json"}.items():
        status, headers, _ = await stage.http(path, headers={"Accept": "text/html"})
        assert status == 404 and headers["Content-Type"].startswith(type)


@pytest.mark.parametrize("package", ["server/voronoi_server/web", "protocol/voronoi_protocol"])
def test_the_wheel_holds_the_whole_page(tmp_path, package):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    source = ROOT / package.partition("/")[0]
    files = [path for path in (ROOT / package / "static").rglob("*") if path.is_file()]
    with zipfile.ZipFile(wheel) as archive:
        assert files and {p.relative_to(source).as_posix() for p in files} <= {*archive.namelist()}
