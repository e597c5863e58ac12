"""Impatient hands and small screens."""

import pytest
from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER, SIDEWAYS, Rival

pytestmark = IN_BROWSER

# The test says when each press happens, however long the opponent takes in between.
PRESS = """(board, [clientX, clientY, timeStamp]) => {
    for (const type of ["pointerdown", "pointerup"]) {
        const event = new PointerEvent(type, {clientX, clientY, isPrimary: true, bubbles: true});
        board.dispatchEvent(Object.defineProperty(event, "timeStamp", {value: timeStamp}));
    }
}"""


async def test_a_double_click_is_one_act(site, visit):
    person = await visit(site)
    rival = await Rival.challenge(site, person, n=4, batches=[1, 1, 1, 1, 2, 2])
    await rival.play(0, "1")
    await person.has_turn(1)
    spot = await person.spot(0.3)
    await person.board.evaluate(PRESS, [*spot, 1e6])
    await rival.hears(1)
    await rival.play(2, "0")
    await person.has_turn(3)
    await person.board.evaluate(PRESS, [*spot, 1e6 + 300])
    await person.type("1/2")
    assert await rival.hears(3) == ["1/2"]

    await rival.play(4, "3/4", "4/5")
    await person.has_turn(5)
    await person.page.mouse.dblclick(*await person.spot(0.2))
    await person.button("Just before").dblclick()
    await expect(person.button("Send 2 points")).to_be_visible()
    await expect(person.page.get_by_role("alert").filter(has_text="in the batch")).to_have_count(0)

    await person.button("Resign").dblclick()
    await expect(person.button("Yes, resign")).to_be_enabled()
    assert await rival.wire.so_far("ended") == []
    await person.press("Yes, resign")
    await person.sees("Black resigned")


@pytest.mark.parametrize("arena", ["circle", "line", "square"])
async def test_board_clocks_and_turn_fit_a_low_screen_together(site, visit, arena):
    person = await visit(site, phone=True, viewport=SIDEWAYS)
    page = person.page
    rival = await Rival.challenge(site, person, arena=arena)
    await rival.play(0, "0,0" if arena == "square" else "0")
    await person.has_turn(1)
    parts = [person.board, *await page.get_by_role("timer").all()]
    parts.append(page.get_by_role("heading", name="Your turn"))
    for size in ({"width": 640, "height": 330}, {"width": 960, "height": 470}, SIDEWAYS):
        await page.set_viewport_size(size)
        for part in parts:
            await expect(part).to_be_in_viewport(ratio=0.99)
        assert (await person.board.bounding_box())["width"] > 220
    if arena == "circle":
        await person.audit()


async def test_a_grid_has_its_own_ticks_and_a_tap_beside_a_point_touches_it(site, visit):
    person = await visit(site, phone=True)
    rival = await Rival.challenge(site, person, n=3, grid=12, touching=True)
    await rival.play(0, "1/3")
    await person.has_turn(1)
    await expect(person.board.locator(".tick")).to_have_count(13)
    await person.pick(1 / 3 + 0.02)
    assert await rival.hears(1) == ["1/3+"]
    await rival.play(2, "3/4")
    await person.has_turn(3)
    await person.press("Snap")
    await person.pick(3 / 4 - 0.03)
    assert await rival.hears(3) == ["3/4-"]
