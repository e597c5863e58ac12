"""A person at the page, who finds things by their accessible names."""

import math
import re

import pytest
from playwright.async_api import expect

from tests.support.processes import ROOT

AXE = ROOT / "node_modules/axe-core/axe.min.js"
FINDINGS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .map((found) => `${found.id}: ${found.nodes.map((node) => node.html)}`)"""
SIDEWAYS = {"width": 740, "height": 360}
IN_BROWSER = pytest.mark.asyncio(loop_scope="session")
LONG_CLOCK = {"initial_ms": 3_600_000}
# A drawing is made anew once it knows its size, so its parts are measured in one go, after that.
BOXES = """async (drawing, selector) => {
    while (Math.abs(drawing.viewBox.baseVal.width - drawing.getBoundingClientRect().width) > 1) {
        await new Promise(requestAnimationFrame);
    }
    return [...drawing.querySelectorAll(selector)].map((e) => e.getBoundingClientRect().toJSON());
}"""


class Visitor:
    def __init__(self, page, phone=False):
        self.page, self.phone = page, phone
        self.board = page.get_by_label("Board", exact=True)
        self.moves = page.get_by_role("list", name="Moves").get_by_role("listitem")

    async def open(self, path):
        await self.page.goto(path)
        await self.sees("Connected")

    async def name(self):
        return await self.page.evaluate("JSON.parse(localStorage['voronoi.identity']).name")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    async def press(self, name):
        await (self.button(name).tap() if self.phone else self.button(name).click())

    async def follow(self, name):
        await self.page.get_by_role("link", name=name).first.click()

    async def sees(self, text):
        shown = self.page.locator("header, aside, main").get_by_text(text)
        await expect(shown.filter(visible=True).first).to_be_visible()

    async def is_told(self, text):
        await expect(self.page.get_by_role("alert").filter(has_text=text)).to_be_visible()

    async def is_at(self, path):
        await expect(self.page).to_have_url(re.compile(f"{path}$"))

    async def choose(self, **options):
        """Set the options for a new game, by the names of their fields."""
        if not await self.field("Arena").is_visible():
            await self.page.get_by_text("Options").click()
        for name, value in options.items():
            control = self.page.locator(f"[name={name}]")
            if value is True:
                await control.check()
            elif name in ("arena", "batches", "bot", "side"):
                await control.select_option(value)
            else:
                await control.fill(str(value))

    async def claim(self, name):
        await self.open("/account")
        await self.field("New name").fill(name)
        await self.press("Claim this name")
        await self.sees(f"The key to {name}")
        await self.sees("Connected")

    async def has_turn(self, ply):
        await expect(self.moves).to_have_count(ply)
        await self.sees("Your turn")

    async def type(self, text):
        await self.field("Exact position").fill(text)
        await self.field("Exact position").press("Enter")

    async def spot(self, t, drawing=None):
        """The pixel in the middle of the band, this far along a drawing."""
        drawing = drawing or self.board
        await drawing.scroll_into_view_if_needed()
        [box] = await drawing.evaluate(BOXES, ".unowned")
        if box["width"] > 2 * box["height"]:
            return box["x"] + t * box["width"], box["y"] + box["height"] / 2
        half = box["width"] / 2
        x, y = math.sin(t * math.tau), -math.cos(t * math.tau)
        return box["x"] + half + x * (half - 15), box["y"] + half + y * (half - 15)

    async def pick(self, t, drawing=None):
        x, y = await self.spot(t, drawing)
        await (self.page.touchscreen.tap(x, y) if self.phone else self.page.mouse.click(x, y))

    async def pixel(self, x, y):
        """That of a position on the square."""
        [box] = await self.board.evaluate(BOXES, ".unowned")
        return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]

    async def audit(self):
        """The screen has no axe finding, and does not scroll sideways."""
        if not AXE.exists():
            pytest.skip("axe-core is needed: sudo apt-get install nodejs npm && npm ci")
        if not await self.page.evaluate("'axe' in window"):
            await self.page.evaluate(AXE.read_text())
        assert await self.page.evaluate(FINDINGS) == []
        width = await self.page.evaluate("document.documentElement.scrollWidth")
        assert width == self.page.viewport_size["width"]

    async def game_id(self):
        await expect(self.board).to_be_visible()
        return self.page.url.rpartition("/")[2]


class Rival:
    """The visitor's opponent in one game, whose moves the test dictates."""

    def __init__(self, wire, game):
        self.wire, self.game = wire, game

    @classmethod
    async def challenge(cls, site, visitor, color="white", **rules):
        wire = await site.wire("rival")
        await wire.do("opt_in", play=["square"])
        terms = {"rules": {"arena": "line", "n": 2} | rules, "clock": LONG_CLOCK, "color": color}
        await wire.do("challenge", to=await visitor.name(), **terms)
        await visitor.press("Accept")
        return cls(wire, await visitor.game_id())

    async def play(self, ply, *points):
        await self.wire.do("move", game=self.game, ply=ply, points=points)

    async def hears(self, ply):
        return (await self.wire.expect("moved", game=self.game, ply=ply))["points"]
