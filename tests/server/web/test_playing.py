import json
import re
from fractions import Fraction

from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER, Rival
from voronoi_protocol import Record

pytestmark = IN_BROWSER


async def test_one_click_starts_a_bot_game_and_a_batched_one_follows(empty_site, visit):
    site = await empty_site.start(house_bots=True)
    person = await visit(site)
    await person.press("Play a bot")
    await person.has_turn(1)
    await person.sees("Black (you)")
    await person.press("Resign")
    await person.press("Yes, resign")
    await person.sees("White wins: Black resigned")

    await person.follow("New game")
    await person.choose(arena="line", n=4, batches="free", side="white", bot="keypoint")
    await person.press("Play a bot")
    await person.has_turn(0)
    await person.type("1/2")
    await person.sees("Your turn: place 1 to 3 points")
    await person.pick(0.3)
    await person.type("0,7 45%")
    await person.type("0.2")
    await person.is_told("room for only 3 points")
    await person.press("Remove 0.45")
    await person.page.reload()
    await expect(person.button("Send 2 points")).to_be_visible()
    await person.type("0.2")
    await person.press("Send 3 points")
    await person.sees("Black wins by")
    await person.sees("the aim is to lose by less")
    await person.sees("Analyse this position")
    clicked, *typed = (await site.get(f"/api/games/{await person.game_id()}"))["moves"][2]
    assert abs(Fraction(clicked) - Fraction(3, 10)) <= Fraction(1, 500)
    assert typed == ["7/10", "1/5"]


async def test_two_browsers_play_a_whole_game_by_invitation(site, visit):
    host = await visit(site)
    await host.choose(n=2, side="white")
    await host.press("Invite a friend")
    address = await host.field("Send them this link").input_value()
    friend = await visit(site, address, phone=True)
    await friend.sees("you play Black")
    await friend.press("Join the game")

    await host.has_turn(0)
    await host.pick(0.003)
    await friend.has_turn(1)
    await friend.pick(0.51)
    await host.has_turn(2)
    await host.type("1/4")
    await friend.has_turn(3)
    await friend.pick(0.875)
    for person in (host, friend):
        await person.sees(re.compile(r"Black wins by 12\.\d%"))
    await friend.sees("You won")
    assert await friend.page.evaluate("document.documentElement.scrollWidth") == 360

    async with host.page.expect_download() as download:
        await host.follow("Download")
    record = Record.from_dict(json.loads((await (await download.value).path()).read_text()))
    assert record.moves[:3] == [[0], [Fraction(1, 2)], [Fraction(1, 4)]]
    assert record.black == await friend.name()

    await host.press("Rematch")
    await friend.sees("wants a rematch")
    await friend.press("Accept")
    await friend.has_turn(0)
    await host.sees("Black (you)")
    await host.open(address)
    await host.is_at(f"/games/{record.id}")


async def test_a_mistake_is_explained_and_what_was_typed_stays(site, visit):
    person = await visit(site)
    await person.choose(n="many")
    await person.press("Find an opponent")
    await person.is_told("“Points each” must be a whole number from 1 to 100, not “many”")
    await person.choose(n=5, grid=4)
    await person.press("Find an opponent")
    await person.is_told("A grid of 4 on the circle has room for 4")

    rival = await Rival.challenge(site, person, grid=8)
    await rival.play(0, "1/2")
    await person.has_turn(1)
    mistakes = {
        "<b>half</b>": "“<b>half</b>” is not a position",
        "1/0": "divides by zero",
        "1e999999999": "more than 4000 digits",
        "2": "outside the arena",
        "50%": "taken by White",
        "1/3": "the nearest is 3/8",
        "1/2+": "no touching",
        "1/4 3/4": "room for only 1 point",
    }
    for text, why in mistakes.items():
        await person.type(text)
        await person.is_told(why)
        await expect(person.field("Exact position")).to_have_value(text)
    await person.type(" 1 / 4 ")
    assert await rival.hears(1) == ["1/4"]


async def test_a_game_is_played_by_keyboard_alone_and_announced(site, visit):
    person = await visit(site)
    rival = await Rival.challenge(site, person, arena="circle", n=3, batches="free")
    heard = person.page.get_by_role("log")

    async def keys(*names):
        for name in names:
            await person.page.keyboard.press(name)

    await rival.play(0, "0")
    await expect(heard).to_contain_text("White played 0. Your turn: place 1 point.")
    await expect(person.board).to_be_focused()
    await keys("]")
    await expect(heard).to_contain_text("1/3, your share: 50.0%.")
    await keys("Enter")
    assert await rival.hears(1) == ["1/3"]
    await rival.play(2, "1/2", "3/4")
    await person.has_turn(3)
    await keys("ArrowRight", "Enter", "Backspace", "ArrowRight", "Shift+ArrowRight", "Enter", "s")
    await person.is_told("Add 1 more point")
    await keys("b", "Enter", "s")
    assert await rival.hears(3) == ["771/1000", "8999/12000"]
    await expect(heard).to_contain_text("The game is a tie.")


async def test_a_spectator_follows_a_game_and_then_replays_it_with_its_review(site, visit):
    white, black, game = await site.game()
    person = await visit(site)
    await person.follow(white.name + " Black")
    await person.sees("you are watching")
    for ply, point in enumerate(["1/4", "0", "1", "1/2"]):
        await (black if ply % 2 else white).do("move", game=game, ply=ply, points=[point])
        await expect(person.moves).to_have_count(ply + 1)
    await expect(person.field("Exact position")).to_be_hidden()

    await person.press("See move 2, a missed win")
    await person.is_at(f"/games/{game}#2")
    await person.page.reload()
    await person.sees("the better move: 3/4")
    stones = person.board.locator(".stone")
    await expect(stones).to_have_count(2)
    await person.page.keyboard.press("ArrowRight")
    await expect(stones).to_have_count(3)
    await person.press("First position")
    await expect(stones).to_have_count(0)
    await person.press("Last position")
    await expect(stones).to_have_count(4)
