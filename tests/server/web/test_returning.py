import asyncio

from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER, Rival, Visitor
from tests.support.processes import ServerProcess
from tests.support.relay import Relay
from tests.support.waiting import until

pytestmark = IN_BROWSER

COUNT_SOCKETS = """
    globalThis.sockets = { opened: 0, closed: 0 };
    globalThis.WebSocket = class extends WebSocket {
        constructor(...given) {
            super(...given);
            sockets.opened++;
            this.addEventListener("close", () => sockets.closed++);
        }
    };"""


async def test_a_reload_and_a_second_tab_return_to_the_same_game(site, visit):
    person = await visit(site)
    rival = await Rival.challenge(site, person)
    await rival.play(0, "1/2")
    await person.page.reload()
    await person.has_turn(1)

    tab = Visitor(await person.page.context.new_page())
    await tab.open("/")
    await tab.is_at(f"/games/{rival.game}")
    await tab.type("1/4")
    await expect(person.moves).to_have_count(2)
    await tab.follow("Leaderboard")
    await rival.play(2, "7/8")
    await tab.sees("It is your turn")
    await tab.follow("Back to the game")
    await tab.has_turn(3)


async def test_a_move_whose_answer_is_lost_is_played_once(site, visit):
    async with Relay(site.server.port) as relay:
        person = await visit(relay)
        rival = await Rival.challenge(site, person)
        await rival.play(0, "1/2")
        await person.has_turn(1)
        relay.cut_if = lambda data, to_server: b'"moved"' in data and not relay.cuts and "before"
        await person.type("1/4")
        await rival.hears(1)
        await rival.play(2, "7/8")
        await person.has_turn(3)
        assert relay.cuts == 1
        await person.type("3/4")
        await person.sees("Black wins by 12.5%")


async def test_a_connection_that_goes_silent_is_replaced(site, visit):
    async with Relay(site.server.port) as relay:
        person = await visit(relay)
        await person.page.clock.install()
        await person.open("/")
        rival = await Rival.challenge(site, person)
        relay.go_silent()
        await rival.play(0, "1/2")
        await person.page.clock.run_for(16_000)
        await person.has_turn(1)


async def test_the_page_tries_again_within_three_seconds_however_often_it_has_failed(site, visit):
    async with Relay(site.server.port) as relay:
        person = await visit(relay)
        page = person.page
        await page.add_init_script(COUNT_SOCKETS)
        await page.clock.install(time=0)
        await person.open("/")
        await page.clock.pause_at(3600)
        relay.cut_if = lambda data, to_server: "before"
        await page.clock.run_for(4000)  # for a ping, which the relay cuts
        for _ in range(8):
            await until(lambda: page.evaluate("sockets.opened === sockets.closed"))
            tries = await page.evaluate("sockets.opened")
            await page.clock.run_for(3000)
            assert await page.evaluate("sockets.opened") > tries


async def test_a_seek_and_then_a_game_go_on_after_the_server_is_killed(tmp_path, empty_site, visit):
    with ServerProcess(tmp_path / "killed.db", env={"VORONOI_START_SECONDS": "300"}) as server:
        person = await visit(server)
        await person.choose(arena="line", n=2, side="white")
        await person.press("Find an opponent")
        await person.sees("Looking for an opponent")
        await asyncio.to_thread(server.restart)
        [seek] = await until(lambda: server.get("/api/lobby")["seeks"])
        wire = await empty_site.wire("rival", server.url)
        game = (await wire.do("accept", offer=seek["id"]))["game"]
        await person.has_turn(0)

        server.process.kill()
        await person.sees("Reconnecting…")
        await person.type("1/2")
        await person.sees("Sending your move")
        await asyncio.to_thread(server.restart)
        await expect(person.moves).to_have_count(1)
        await Rival(await empty_site.wire("rival", server.url), game).play(1, "1/4")
        await person.has_turn(2)
        await person.sees("Connected")


async def test_a_name_is_claimed_and_used_on_another_device(site, visit):
    await site.wire("taken")
    person = await visit(site, "/account")
    for name, why in {
        "taken": "is taken",
        "two dozen letters and more": "A name is 1 to 24",
    }.items():
        await person.field("New name").fill(name)
        await person.press("Claim this name")
        await person.is_told(why)
        await expect(person.field("New name")).to_have_value(name)
    await person.claim("mine")
    token = await person.field("Your token").input_value()

    other = await visit(site, "/account", phone=True)
    attempts = [("mien", token, "Nobody is called"), ("mine", "x" * 30, "not the token of mine")]
    for name, secret, why in [*attempts, ("MINE", token, None)]:
        await other.field("Your name").fill(name)
        await other.field("Its token").fill(secret)
        await other.press("Sign in")
        await (other.is_told(why) if why else other.sees("The key to mine"))
    assert (await site.http("/api/players/mien"))[0] == 404

    other.page.on("dialog", lambda dialog: dialog.accept())
    await other.press("Sign out")
    await other.sees("You are playing as guest-")


async def test_a_forgotten_guest_starts_afresh_and_a_stale_token_is_explained(site, visit):
    await site.wire("taken")
    person = await visit(site)
    store = "who => localStorage['voronoi.identity'] = JSON.stringify(who)"
    await person.page.evaluate(store, {"name": "guest-gone", "token": "x" * 20, "guest": True})
    await person.open("/")
    assert await person.name() != "guest-gone"
    await person.page.evaluate(store, {"name": "taken", "token": "x" * 20, "guest": False})
    await person.page.reload()
    await person.sees("you do not have its token")
    await person.follow("Account")
    await expect(person.button("Sign out")).to_be_visible()
