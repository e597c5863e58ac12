import asyncio

import pytest

from tests.support.waiting import until
from voronoi_server.net import intake
from voronoi_server.time_slices import TimeSlicer


class Reader:
    def __init__(self, steps, name, owner="here"):
        self.steps, self.name, self.owner = steps, name, owner

    def parse(self, most):
        self.steps.append(f"parse {self.name}")

    def handle_next(self):
        self.steps.append(f"handle {self.name}")


@pytest.fixture(autouse=True)
def endless_window(monkeypatch):
    monkeypatch.setattr(intake, "WINDOW_SECONDS", 3600)
    monkeypatch.setattr(intake, "SLICE_SECONDS", 3600)


async def test_lone_messages_never_wait_however_many_games_there_are():
    steps, taker = [], intake.Intake(TimeSlicer(), lambda: 100)
    for name in "abc":
        taker.add(Reader(steps, name))
        await until(lambda name=name: f"handle {name}" in steps)


async def test_after_messages_arrive_together_the_next_wait_until_every_game_could_have_moved():
    steps, taker = [], intake.Intake(TimeSlicer(), lambda: 3)
    for name in "ab":
        taker.add(Reader(steps, name))
    await until(lambda: steps)
    assert steps == ["parse a", "parse b", "handle a", "handle b"]
    for name in "cd":
        taker.add(Reader(steps, name))
        for _ in range(10):
            await asyncio.sleep(0)
    assert len(steps) == 4
    taker.add(Reader(steps, "e"))
    await until(lambda: steps[-1] == "handle e")


async def test_a_crowd_from_one_address_does_not_go_before_others():
    steps, taker = [], intake.Intake(TimeSlicer(), lambda: 0)
    for number in range(500):
        taker.add(Reader(steps, number, "crowd"))
    taker.add(Reader(steps, "other", "elsewhere"))
    await until(lambda: len(steps) == 1002)
    assert steps.index("handle other") == 1
