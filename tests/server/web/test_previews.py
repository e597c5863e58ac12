import re
import struct
from html import unescape

import pytest

from tests.support.stage import LINE


async def preview(stage, path, **headers):
    status, _, body = await stage.http(path, headers=headers)
    assert status == 200
    tags = re.findall(r'<meta property="og:([\w:]+)" content="([^"<>]*)">', body.decode())
    return {name: unescape(text) for name, text in tags}


async def picture(stage, tags):
    status, headers, png = await stage.http(tags["image"].removeprefix(stage.url))
    assert (status, headers["Content-Type"], png[1:4]) == (200, "image/png", b"PNG")
    assert struct.unpack(">II", png[16:24]) == (1200, 630)
    return png


@pytest.mark.parametrize(("arena", "point"), [("line", "1/4"), ("square", "1/4,1/4")])
async def test_an_invitation_unfurls_without_being_taken_and_then_its_game(stage, arena, point):
    host, friend = await stage.wire("O'Brien <b>\""), await stage.wire("Ann Lee")
    for wire in (host, friend):
        await wire.do("opt_in", play=["square"])
    code = (await host.do("invite", rules=LINE | {"arena": arena}, color="white"))["offer"]["id"]
    tags = await preview(stage, f"/invite/{code}")
    assert tags["title"] == "O'Brien <b>\" invites you to the Voronoi game"
    await picture(stage, tags)

    game = (await friend.do("accept", offer=code))["game"]
    tags = await preview(stage, f"/games/{game}")
    assert tags["title"].endswith("against Ann Lee") and tags["description"].startswith("Live.")
    empty = await picture(stage, tags)
    await host.do("move", game=game, ply=0, points=[point])
    await friend.do("resign", game=game)
    tags = await preview(stage, f"/invite/{code}")
    assert tags["description"].startswith("White won.") and await picture(stage, tags) != empty


async def test_a_preview_names_only_a_well_formed_host(stage):
    _, _, game = await stage.game()
    path = f"/games/{game}"
    tags = await preview(stage, path, **{"Host": "a.example", "X-Forwarded-Proto": "https"})
    assert tags["image"] == f"https://a.example{path}/board.png"
    assert (await preview(stage, path, Host='"><script>'))["url"] == path
    assert (await stage.http("/games/none/board.png"))[0] == 404
