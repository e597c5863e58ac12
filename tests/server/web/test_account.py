import asyncio
import json
from contextlib import suppress

from playwright.async_api import Error, expect

from tests.server.web.visitor import IN_BROWSER, Rival, Visitor
from tests.support.operator import operate
from tests.support.waiting import until

pytestmark = IN_BROWSER


async def test_a_guest_downloads_its_data_and_deletes_itself(site, visit):
    person = await visit(site)
    name, rival = await person.name(), await Rival.challenge(site, person, grid=10**18)
    await rival.wire.do("resign", game=rival.game)
    await person.open("/account")
    async with person.page.expect_download() as download:
        await person.press("Download my data")
    file = await download.value
    data = json.loads((await file.path()).read_text())
    assert file.suggested_filename == f"voronoi-{name}.json" and data["player"]["name"] == name
    assert data["games"] == [await site.get(f"/api/games/{rival.game}")]

    tab = Visitor(await person.page.context.new_page())
    await tab.open("/leaderboard")
    await person.button("Delete my account").dblclick()
    await person.is_told("Nothing was deleted")
    await site.get(f"/api/players/{name}")
    await person.field(f"To confirm, type {name}").fill(name)
    await person.press("Delete my account")
    note = f"The account {name} has been deleted. You are a new guest."
    await asyncio.gather(person.sees(note), tab.sees(note))

    async def are_one_guest():
        shown = person.page.get_by_text("You are playing as")
        with suppress(Error):  # a tab that lost the race to be the guest is reloading
            return await tab.name() in await shown.inner_text()

    await until(are_one_guest)
    await tab.sees("Connected")
    assert await tab.name() != name

    async def is_renamed():
        return (await site.get(f"/api/games/{rival.game}"))["players"]["black"] != name

    await until(is_renamed)
    await person.open(f"/games/{rival.game}")
    await person.sees("Deleted player")
    await expect(person.page.get_by_label("Players").get_by_role("link")).to_have_text(["rival"])
    await expect(person.page.locator("main")).not_to_contain_text("_deleted")


async def test_a_browser_whose_account_is_deleted_elsewhere_becomes_a_guest(site, visit):
    person = await visit(site)
    await person.claim("mine")
    await operate(site, "delete-player", "mine")
    await person.sees("The account mine has been deleted. You are a new guest.")
    await person.sees("You are playing as guest-")

    # Another tab became a guest at the same moment, and was the last to save it.
    other = await visit(site)
    await person.page.evaluate(
        "(who) => { localStorage['voronoi.identity'] = who; dispatchEvent(new Event('storage')); }",
        await other.page.evaluate("localStorage['voronoi.identity']"),
    )
    await person.sees(f"You are playing as {await other.name()}")
    await person.sees("The account mine has been deleted. You are a new guest.")
    await person.page.reload()
    await person.sees("Connected")
    await expect(person.page.get_by_text("You are a new guest")).to_have_count(0)
