from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER
from tests.support.stage import LINE
from tests.support.waiting import until

pytestmark = IN_BROWSER


async def test_the_lobby_is_live_and_its_offers_can_be_made_refused_and_taken(site, visit):
    person = await visit(site)
    other = await site.wire("other")
    await person.press("Challenge other")
    await other.do("decline", offer=(await other.expect("challenged"))["offer"]["id"])
    await person.sees("other declined.")
    await person.press("Dismiss")

    await other.do("challenge", to=await person.name(), rules=LINE)
    await person.press("Decline")
    await other.expect("offer_closed", reason="declined")

    seeks = person.page.get_by_role("region", name="Open seeks")
    await person.press("Find an opponent")
    await expect(seeks).to_contain_text(await person.name())
    await person.press("Cancel")
    await until(lambda: not site.node.open_offers.index.seeks)

    await other.do("seek", rules=LINE, color="black")
    await expect(seeks).to_contain_text("you play White")
    await person.press("Find an opponent")
    await person.sees("Looking for an opponent")
    await person.press("Join other")
    await person.has_turn(0)
    await until(lambda: not site.node.open_offers.index.seeks)
    await person.press("Abort")
    await person.sees("The game was aborted")


async def test_an_address_that_leads_nowhere_says_why(site, visit):
    person = await visit(site)
    await person.press("Invite a friend")
    invitation = await person.field("Send them this link").input_value()
    await person.press("Cancel")
    await person.is_at("/")
    ends = {
        invitation: "has expired, or was cancelled",
        "/games/none": "There is no game",
        "/players/none": "Nobody is called",
        "/tournaments/none": "no tournament",
        "/elsewhere": "There is nothing at this address",
    }
    for path, why in ends.items():
        await person.open(path)
        await person.sees(why)


async def test_a_note_that_comes_again_is_shown_for_its_full_time(site, visit):
    person, other = await visit(site), await site.wire("other")
    await person.page.clock.install(time=0)
    await person.open("/")
    await person.page.clock.pause_at(3600)
    for _ in range(2):
        await person.press("Challenge other")
        await other.do("decline", offer=(await other.expect("challenged"))["offer"]["id"])
        await person.sees("other declined.")
        await person.page.clock.run_for(6000)
        await person.press("Dismiss")
