import pytest

from tests.support.stage import LINE
from tests.support.waiting import until


@pytest.mark.parametrize("color", ["white", "black"])
async def test_the_seek_that_has_waited_longest_is_paired_first(stage, color):
    waiting = [await stage.wire(name) for name in ("ada", "bob", "cy")]
    for wire in waiting:
        await wire.do("seek", rules=LINE, color=color)
    newcomer = await stage.wire("dee")
    for wire in waiting:
        await newcomer.do("seek", rules=LINE)
        assert (await newcomer.expect("started"))[color]["name"] == wire.name


@pytest.mark.parametrize("colors", [("white", None), (None, "white")])
async def test_the_longest_wait_counts_across_wishes_for_a_colour(stage, colors):
    # Seeks of one player do not pair with each other, whatever their colours.
    ada, bob, ids = await stage.wire("ada"), await stage.wire("bob"), []
    for color in colors:
        ids.append((await ada.do("seek", rules=LINE, color=color))["offer"]["id"])
        posted_by = (await ada.do("ping"))["now"]
        await until(lambda at=posted_by: stage.node.time.now() > at)
    await bob.do("seek", rules=LINE)
    assert ids[0] in (await bob.expect("started"))["offers"]


@pytest.mark.parametrize(
    "difference",
    [
        {"clock": {"initial_ms": 60_000, "increment_ms": 2000}},
        {"clock": {"initial_ms": 300_000, "increment_ms": 0}},
        {"rules": {"arena": "line", "n": 4}},
        {"rated": True},
    ],
    ids=["time", "increment", "n", "rated"],
)
async def test_seeks_that_differ_in_one_term_are_not_paired(stage, difference):
    ada, bob, cy = [await stage.wire(name) for name in ("ada", "bob", "cy")]
    terms = {"rules": {"arena": "line", "n": 3}}
    await ada.do("seek", **terms | difference)
    await bob.do("seek", **terms)
    await cy.do("seek", **terms)
    started = await bob.expect("started")
    assert {started["white"]["name"], started["black"]["name"]} == {"bob", "cy"}


@pytest.mark.parametrize(
    ("maker", "taker", "type", "terms", "seconds"),
    [
        ("bot", "bot", "seek", {}, 30),
        ("bot", "house", "seek", {}, 30),
        ("bot", "bot", "seek", {"rated": True}, 60),
        ("person", "bot", "seek", {}, 60),
        ("bot", "person", "seek", {}, 60),
        ("bot", "bot", "invite", {}, 300),
        ("person", "person", "invite", {}, 300),
        ("person", "house", "seek", {}, 300),
        ("house", "person", "seek", {}, 300),
    ],
)
async def test_the_time_for_a_first_move_suits_who_plays(stage, maker, taker, type, terms, seconds):
    async def sign_in(kind, name):
        if kind == "house":
            return await stage.wire("greedy", token=stage.node.accounts.house_token, bot=True)
        return await stage.wire(name, bot=kind == "bot")

    one, other = await sign_in(maker, "ada"), await sign_in(taker, "bob")
    offered = await one.do(type, rules={"arena": "line", "n": 3}, **terms)
    await other.do("accept", offer=offered["offer"]["id"])
    assert (await one.expect("started"))["start_ms"] == seconds * 1000
