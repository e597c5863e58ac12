import asyncio
import signal
from asyncio.subprocess import PIPE

import pytest

from tests.support.processes import VORONOI
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import Refused, Rules


@pytest.fixture
async def start_bot(stage):
    started = []

    async def start_bot(*arguments):
        command = *VORONOI, "bot", "greedy", "--server", stage.url, *arguments
        started.append(await asyncio.create_subprocess_exec(*command, stdout=PIPE, stderr=PIPE))
        [seek] = await until(lambda: list(stage.node.open_offers.index.seeks.values()))
        return started[-1], seek.by.name

    yield start_bot
    for bot in started:
        if bot.returncode is None:
            bot.kill()
            await bot.wait()


async def test_a_seeking_bot_plays_only_its_terms_and_tells_of_a_twin_and_a_refund(
    stage, start_bot
):
    ada, _ = await stage.client("ada"), await stage.client("seeker")
    given = "--arena", "line", "-n", "3", "--clock", "60+1", "--color", "black"
    bot, name = await start_bot("--name", "seeker", *given)
    terms = {"rules": RULES, "clock": "60+1", "color": "white"}
    others = {"rated": True, "rules": Rules("line", 3, grid=12), "clock": "1+0", "color": None}
    for term, other in others.items():
        with pytest.raises(Refused, match="declined"):
            await ada.challenge(name, **terms | {term: other})
    match = await ada.challenge(name, **terms)
    stage.node.time.mark_outage()
    await until(lambda: match.log.refunds)
    await match.play(quick("random"))
    out, errors = map(bytes.decode, await bot.communicate())
    assert f"gave White {match.log.refunds[0]['ms'] / 1000:.1f} s back" in out
    assert "seeker is online already" in errors


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGHUP])
async def test_a_guest_that_is_terminated_gives_up_its_game(stage, start_bot, how):
    bot, name = await start_bot()
    match = await (await stage.client()).challenge(name, RULES, color="black")
    await match.turn()
    await match.move("1/997")
    await match.turn()
    bot.send_signal(how)
    assert (await match.result()).reason == "resign"
    assert b"Traceback" not in (await bot.communicate())[1] and bot.returncode == 143
