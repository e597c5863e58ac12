import pytest

from tests.server.web.visitor import IN_BROWSER, Rival
from tests.support.stage import LINE, RULES
from tests.support.waiting import until

pytestmark = IN_BROWSER


@pytest.mark.parametrize(("theme", "phone"), [("light", False), ("dark", True)])
async def test_no_screen_has_an_axe_finding_or_scrolls_sideways(site, visit, theme, phone):
    person = await visit(site, "/account", phone=phone, color_scheme=theme)
    page = person.page

    async def audit(text):
        await person.sees(text)
        await person.audit()

    await audit("Claim a name")
    await person.claim("W" * 24)
    await audit("Your token")
    await person.follow("Voronoi")
    await person.press("Invite a friend")
    await audit("Send them this link")
    await person.follow("Voronoi")
    await person.choose(minutes=10)
    await person.press("Find an opponent")
    await audit("Looking for an opponent")
    await person.press("Cancel")

    rival = await Rival.challenge(site, person, arena="circle", batches=2, free_opening=True)
    await rival.play(0, "0", "1/2")
    await person.has_turn(1)
    await person.type("1/4")
    await person.press("Zoom in")
    await page.get_by_text("Help", exact=True).click()
    await person.type("nowhere")
    await audit("is not a position")
    await person.type("0.6")
    await person.press("Send 2 points")
    await audit("Analyse this position")

    plan = {"name": "Cup " + "W" * 76, "rules": LINE, "rated": True}
    id = (await rival.wire.do("create_tournament", plan=plan))["summary"]["id"]
    other = await site.wire("W" * 23)
    for wire, action in ((other, "join"), (rival.wire, "join"), (rival.wire, "start")):
        await wire.do("change_tournament", tournament=id, action=action)
    for _ in range(2):
        await other.do("resign", game=(await other.expect("started"))["game"])
    await person.follow("Tournaments")
    await page.get_by_text("New tournament").click()
    await audit("House bots to enter")
    await person.follow("Cup")
    await audit("rival won.")
    await until(lambda: rated(site))
    await person.follow("Leaderboard")
    await audit("rival")
    await person.follow("rival")
    await audit("Line rating")
    await page.get_by_role("link", name="Won").first.click()
    await audit("The pair was not rated")

    token = await page.evaluate("JSON.parse(localStorage['voronoi.identity']).token")
    own = await site.client("W" * 24, token=token, bot=False)
    id = (await own.tournaments.create("Mine", RULES, rated=True, clock="1+0")).id
    await other.do("change_tournament", tournament=id, action="join")
    await person.open(f"/tournaments/{id}")
    await audit("Remove")


async def rated(site):
    return (await site.get("/api/leaderboards/line"))["ratings"]


async def test_the_theme_follows_the_system_until_the_other_is_picked(site, visit):
    person = await visit(site, color_scheme="dark")

    async def brightness():
        color = await person.page.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(color.removeprefix("rgb(").partition(",")[0])

    assert await brightness() < 50
    await person.press("Dark theme")
    await person.open("/leaderboard")
    assert await brightness() > 200
