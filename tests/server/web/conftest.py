"""One Chromium for each worker, on an event loop that lasts the session and runs only for it."""

from contextlib import AsyncExitStack

import pytest
import pytest_asyncio
from playwright.async_api import async_playwright, expect

from tests.support.programs import program
from tests.support.stage import Stage

pytest.register_assert_rewrite("tests.server.web.visitor")

from tests.server.web.visitor import Visitor  # noqa: E402

PATIENCE_MS = 40_000
UNWANTED = [
    # Each profile would start these, at a third of a test's cost.
    "SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI",
    # This list replaces Playwright's own, which has these.
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,PaintHolding",
    "HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,ThirdPartyStoragePartitioning,LensOverlay",
    "MediaRouter,OptimizationHints,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch",
]
FLAGS = [
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--disable-quic",
    f"--disable-features={','.join(UNWANTED)}",
]
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1280, "height": 800}}


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def browser():
    path = program("chromium")
    expect.set_options(timeout=PATIENCE_MS)
    async with async_playwright() as playwright:
        chromium = await playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield chromium
        await chromium.close()


@pytest_asyncio.fixture(loop_scope="session")
async def empty_site(tmp_path):
    """A stage on the browser's event loop."""
    async with Stage(tmp_path / "voronoi.db") as stage:
        yield stage


@pytest_asyncio.fixture(loop_scope="session")
async def site(empty_site):
    return await empty_site.start(start_seconds=300)


@pytest_asyncio.fixture(loop_scope="session")
async def visit(browser):
    """Opens a page in a profile of its own. A script error or a CSP report fails the test."""
    faults = []

    def note(message):
        if message.type == "error" and "Content Security Policy" in message.text:
            faults.append(message.text)

    async def open_page(server, path="/", *, phone=False, **options):
        device = PHONE if phone else DESKTOP
        context = await browser.new_context(
            base_url=server.url, reduced_motion="reduce", **device | options
        )
        stack.push_async_callback(context.close)
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("console", note)
        visitor = Visitor(await context.new_page(), phone)
        await visitor.open(path)
        return visitor

    async with AsyncExitStack() as stack:
        yield open_page
    assert not faults
