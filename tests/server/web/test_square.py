"""The square in a browser: by mouse, by touch, by keyboard, and in the forms."""

from fractions import Fraction

from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER, Rival

pytestmark = IN_BROWSER


async def test_a_game_by_mouse_and_keyboard_is_previewed_explained_and_spoken(site, visit):
    person = await visit(site)
    page, heard = person.page, person.page.get_by_role("log")
    rival = await Rival.challenge(site, person, arena="square", n=3, grid=20, spacing="1/5")

    async def keys(*names):
        for name in names:
            await page.keyboard.press(name)

    await rival.play(0, "1/2,1/2")
    await expect(heard).to_contain_text("White played (0.5, 0.5). Your turn")
    await page.mouse.move(*await person.pixel(0, 0))
    await expect(person.board).to_contain_text("(0, 0)your share: 12.5%")
    await expect(person.board.locator(".taken")).to_have_count(1)
    await page.mouse.click(*await person.pixel(0.6, 0.5))
    assert await rival.hears(1) == ["7/10,1/2"]

    await rival.play(2, "0,1")
    await page.reload()
    await person.has_turn(3)
    await person.board.focus()
    await keys("ArrowDown", "ArrowDown")
    await expect(heard).to_contain_text(
        "(0, 0.9) is too close to White’s (0, 1). In White’s territory."
    )
    await keys("Enter")
    await person.is_told("any two points are at least 0.2 apart")
    await keys("n")
    await expect(heard).to_contain_text("(0, 0.8), your share: ")
    await keys("Enter")
    assert await rival.hears(3) == ["0,4/5"]

    await rival.play(4, "1,0")
    await person.has_turn(5)
    await person.type("(0.26, 1/4)")
    assert await rival.hears(5) == ["1/4,1/4"]
    score = (await rival.wire.expect("ended"))["score"]
    await page.get_by_text("The exact margin").click()
    await person.sees(str(abs(Fraction(score["white"]) - Fraction(score["black"]))))
    await person.press("First position")
    await expect(person.board.locator(".stone")).to_have_count(0)


async def test_a_finger_aims_without_scrolling_and_plays_with_a_second_tap(site, visit):
    person = await visit(site, phone=True, color_scheme="dark")
    page = person.page
    rival = await Rival.challenge(site, person, arena="square", n=3, grid=10, batches=[1, 1, 2, 2])
    await rival.play(0, "1/2,1/2")
    await person.has_turn(1)
    await expect(person.button("Place")).to_be_in_viewport()
    devtools = await page.context.new_cdp_session(page)

    async def touch(kind, *place):
        points = [dict(zip("xy", await person.pixel(*place), strict=True))] if place else []
        await devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    await touch("touchStart", 0.2, 0.1)
    for y in (0.3, 0.6, 0.8):
        await touch("touchMove", 0.2, y)
    await expect(person.board).to_contain_text("(0.2, 0.8)")
    await expect(person.board.locator(".loupe")).to_have_count(1)
    await touch("touchEnd")
    await expect(person.field("Exact position")).to_have_value("0.2, 0.8")
    assert await page.evaluate("scrollY") == 0
    await page.touchscreen.tap(*await person.pixel(0.2, 0.8))
    assert await rival.hears(1) == ["1/5,4/5"]

    await rival.play(2, "0,0", "1,0")
    await person.has_turn(3)
    for place in [(0.9, 0.9), (0.5, 0.2), (0.9, 0.9), (1, 1)]:  # the third takes the first back
        await page.touchscreen.tap(*await person.pixel(*place))
    await expect(person.button("Remove (1, 1)")).to_be_visible()
    await person.audit()
    await person.press("Send 2 points")
    assert await rival.hears(3) == ["1/2,1/5", "1,1"]


async def test_the_forms_offer_what_the_square_has_and_only_bots_that_play_it(site, visit):
    person = await visit(site, "/account")
    page = person.page
    await person.claim("Ada")
    await person.follow("Voronoi")
    await person.choose(bot="keypoint", touching=True, arena="square", batches="round")
    await expect(person.field("Bot")).to_have_value("search")
    await person.choose(spacing="wide")
    await person.sees("“Spacing” must be empty or from 0 to 1")
    await person.choose(grid=1000, spacing="0,066")
    await person.press("Find an opponent")
    await person.sees("Square · 5 points each · batches of 5 · grid of 1000 · spacing 0.066")
    await expect(page.get_by_role("region", name="Open seeks")).to_contain_text("Square")
    await person.press("Cancel")

    await person.follow("Leaderboard")
    await person.sees("rated pair on the square")
    await person.follow("Tournaments")
    await page.get_by_text("New tournament").click()
    await page.get_by_text("Rules and clock").click()
    await person.choose(title="Cup", keypoint=True, arena="square")
    await expect(page.locator("[name=keypoint]")).to_be_hidden()
    await person.press("Create the tournament")
    await person.sees("scored by territory · Square · 5 points each · spacing 1/15")
    await person.sees("W–T–L counts pairs")
