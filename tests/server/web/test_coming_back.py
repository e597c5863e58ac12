"""The ladder, the call from a background tab, seeks that last, pairs, and an opponent who goes."""

import re

from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER, Rival
from tests.support.stage import LINE
from tests.support.waiting import until

pytestmark = IN_BROWSER

ELSEWHERE = """
    document.hasFocus = () => false;
    globalThis.chimes = 0;
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function () { chimes++; start.call(this); };"""


async def test_the_ladder_starts_at_the_bottom_and_offers_the_next_rung(site, visit):
    token = site.node.accounts.house_token
    random, antipode = [await site.wire(name, token=token) for name in ("random", "antipode")]
    person = await visit(site)
    await person.sees("Rung 1 of 5: random")
    await person.press("Play a bot")
    offer = (await random.expect("challenged"))["offer"]
    await random.do("resign", game=(await random.do("accept", offer=offer["id"]))["game"])
    await person.press("Next rung: antipode")
    again = (await antipode.expect("challenged"))["offer"]
    assert (again["rules"], again["color"]) == (offer["rules"], "black")
    await antipode.do("accept", offer=again["id"])
    await person.press("Resign")
    await person.press("Yes, resign")
    await expect(person.button("Try again")).to_be_visible()
    await person.open("/")
    await person.sees("Rung 2 of 5: antipode")


async def test_a_tab_in_the_background_calls_by_its_title_and_a_sound(site, visit):
    person = await visit(site)
    page = person.page
    await page.add_init_script(ELSEWHERE)
    await person.open("/")
    rival = await Rival.challenge(site, person, n=3)
    await expect(page).not_to_have_title(re.compile("Your turn|challenge"))
    assert await page.evaluate("chimes") == 1  # for the challenge
    await person.follow("Voronoi")
    await rival.play(0, "1/2")
    await expect(page).to_have_title("Your turn · Voronoi")
    assert await page.evaluate("chimes") == 2

    await person.press("Sound")
    await person.open(f"/games/{rival.game}")
    await person.type("1/4")
    await rival.hears(1)
    await rival.play(2, "0")
    await person.has_turn(3)
    await expect(page).to_have_title(re.compile("^Your turn · rival v"))
    assert await page.evaluate("chimes") == 0


async def test_a_seek_survives_a_reload_and_a_cancelled_one_stays_cancelled(site, visit):
    person, seeks = await visit(site), site.node.open_offers.index.seeks
    await person.press("Find an opponent")
    await person.press("Cancel")
    await person.page.reload()
    await person.sees("Connected")
    await person.choose(arena="line", n=2, side="white")
    assert not seeks
    await person.press("Find an opponent")
    await person.sees("Looking for an opponent")
    for _ in range(2):
        await person.page.reload()
        await person.sees("Looking for an opponent")
    await until(lambda: len(seeks) == 1)
    await (await site.wire("other")).do("seek", rules=LINE)
    await person.has_turn(0)


async def test_a_tournaments_page_leads_to_the_game_and_a_pair_shows_its_score(site, visit):
    person, other = await visit(site), await site.wire("other")
    await person.claim("Ada")
    plan = {"name": "Cup", "rules": LINE, "rated": True, "random_plies": 2}
    id = (await other.do("create_tournament", plan=plan))["summary"]["id"]
    await person.open(f"/tournaments/{id}")
    await person.press("Join")
    await person.sees("You have entered")
    await other.do("change_tournament", tournament=id, action="join")
    await expect(person.page.get_by_role("rowheader", name="other")).to_be_visible()
    await other.do("change_tournament", tournament=id, action="start")
    first = await person.game_id()
    await other.do("resign", game=first)
    await person.is_at(f"/games/{first}-2")

    await person.follow("Game 1")
    await person.sees("It opens once your live game")  # the second has the same opening
    await person.follow("Back to the game")
    await person.press("Resign")
    await person.press("Yes, resign")
    await person.sees(re.compile(r"The pair: \w+ 1–1 \w+\."))
    await person.sees(re.compile("The pair was (not )?rated"))
    await expect(person.moves.get_by_label("given")).to_have_count(2)


async def test_an_opponent_who_closes_their_tab_shows_and_can_be_claimed_from(empty_site, visit):
    site = await empty_site.start(claim_seconds=0.1, start_seconds=300)
    person = await visit(site, phone=True)
    wire = await site.wire("rival")
    clock = {"initial_ms": 20_000, "increment_ms": 600_000}
    terms = {"rules": LINE | {"n": 3}, "clock": clock, "color": "white"}
    await wire.do("challenge", to=await person.name(), **terms)
    await person.press("Accept")
    rival = Rival(wire, await person.game_id())
    await rival.play(0, "0")
    await person.has_turn(1)
    await person.type("1/4")
    await rival.hears(1)
    await wire.socket.close()
    await person.page.reload()
    await person.sees("rival has left.")
    await person.press("Claim the win")
    await person.sees("Black wins: White forfeited")
