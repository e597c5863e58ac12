from fractions import Fraction

from playwright.async_api import expect

from tests.server.web.visitor import BOXES, IN_BROWSER, Rival

pytestmark = IN_BROWSER


async def test_a_margin_of_a_hair_reads_as_a_win_and_zoom_opens_it(site, visit):
    person = await visit(site)
    rival = await Rival.challenge(site, person)
    await rival.play(0, "1/4")
    await person.has_turn(1)
    await person.type("3/4")
    await rival.hears(1)
    await rival.play(2, "0.75" + "0" * 15 + "1")
    await person.has_turn(3)
    await person.type("0.25" + "0" * 15 + "1" + "0" * 11 + "1")
    await person.sees("White wins by 10⁻²⁸%")
    await expect(person.page.locator(".share")).to_have_text(["50% + 5×10⁻²⁹%", "50% − 5×10⁻²⁹%"])
    await expect(person.moves.nth(2)).to_contain_text("3/4 + 10⁻¹⁸")

    async def places(drawing):
        return [box["x"] for box in await drawing.evaluate(BOXES, ".halo")]

    first, second, third, fourth = await places(person.board)
    assert second - first > 20 and fourth - third > 20
    await person.press("Zoom to gap")
    await person.sees("×10¹⁷")
    first, second = await places(person.field("Zoomed view"))
    assert second - first > 60


async def test_a_pointer_snaps_to_keypoints_and_beside_points_and_previews(site, visit):
    person = await visit(site)
    rival = await Rival.challenge(site, person, n=5)

    async def answer(ply, theirs, act):
        await rival.play(ply, theirs)
        await person.has_turn(ply + 1)
        await act()
        return Fraction(*await rival.hears(ply + 1))

    async def hover_and_click():
        await person.page.mouse.move(*await person.spot(0.704))
        await expect(person.board).to_contain_text("your share: 40.0%")
        await person.pick(0.704)

    async def without_keypoints():
        await person.press("Keypoints")
        await expect(person.board.locator(".keypoint")).to_have_count(0)
        await person.pick(0.305)

    async def zoomed_and_confirmed():
        await person.press("Confirm")
        await person.press("Zoom in")
        await person.press("Zoom in")
        await person.pick(0.75, person.field("Zoomed view"))
        await expect(person.field("Exact position")).to_have_value("0.9525")
        await person.press("Place")

    assert await answer(0, "1/2", hover_and_click) == Fraction(7, 10)
    assert await answer(2, "1/5", lambda: person.pick(0.195)) == Fraction("0.1999")
    assert await answer(4, "4/5", lambda: person.press("Just after")) == Fraction("0.8000001")
    assert await answer(6, "3/5", without_keypoints) == Fraction("0.305")
    assert await answer(8, "0.95", zoomed_and_confirmed) == Fraction("0.9525")


async def test_just_beside_touches_where_the_rules_allow_even_on_the_finest_grid(site, visit):
    person = await visit(site)
    grid = 10**18 - 1
    rival = await Rival.challenge(site, person, touching=True, grid=grid)
    await person.sees(f"grid of {grid}")
    await rival.play(0, "1/3")
    await person.has_turn(1)
    await person.press("Just before")
    assert await rival.hears(1) == ["1/3-"]
    await rival.play(2, "2/3")
    await person.has_turn(3)
    await person.pick(0.9)
    assert grid % Fraction(*await rival.hears(3)).denominator == 0


async def test_a_finger_selects_a_stone_and_takes_a_staged_one_back(site, visit):
    person = await visit(site, phone=True)
    rival = await Rival.challenge(site, person, batches="mirror", free_opening=True)
    await rival.play(0, "1/4", "3/4")
    await person.has_turn(1)

    async def tap(stone):
        box = (await person.board.evaluate(BOXES, f"{stone} .body"))[0]
        await person.page.touchscreen.tap(box["x"] + 10, box["y"] + 10)

    await tap(".white")
    await person.sees("White’s 1/4")
    await person.pick(0.5)
    await expect(person.button("Send 1 point")).to_be_disabled()
    await tap(".staged")
    await expect(person.board.locator(".staged")).to_have_count(0)
    for name in ("Just before", "Just after", "Send 2 points"):
        await person.press(name)
    assert await rival.hears(1) == ["999/4000", "1001/4000"]
