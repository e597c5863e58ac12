import asyncio

import pytest

from tests.support.waiting import until
from voronoi_server.net import intake
from voronoi_server.time_slices import Turns


class Reader:
    def __init__(self, steps, name, owner="here"):
        self.steps, self.name, self.owner = steps, name, owner

    def parse(self, most):
        self.steps.append(f"parse {self.name}")

    def take(self):
        self.steps.append(f"take {self.name}")


@pytest.fixture(autouse=True)
def endless_window(monkeypatch):
    monkeypatch.setattr(intake, "WINDOW_SECONDS", 3600)
    monkeypatch.setattr(intake, "TURN_SECONDS", 3600)


async def test_lone_messages_never_wait_however_many_games_there_are():
    steps, taker = [], intake.Intake(Turns(), lambda: 100)
    for name in "abc":
        taker.add(Reader(steps, name))
        await until(lambda name=name: f"take {name}" in steps)


async def test_after_company_messages_wait_until_every_game_could_have_moved():
    steps, taker = [], intake.Intake(Turns(), lambda: 3)
    for name in "ab":
        taker.add(Reader(steps, name))
    await until(lambda: steps)
    assert steps == ["parse a", "parse b", "take a", "take b"]
    for name in "cd":
        taker.add(Reader(steps, name))
        for _ in range(10):
            await asyncio.sleep(0)
    assert len(steps) == 4
    taker.add(Reader(steps, "e"))
    await until(lambda: steps[-1] == "take e")


async def test_a_crowd_from_one_address_does_not_go_before_others():
    steps, taker = [], intake.Intake(Turns(), lambda: 0)
    for number in range(500):
        taker.add(Reader(steps, number, "crowd"))
    taker.add(Reader(steps, "other", "elsewhere"))
    await until(lambda: len(steps) == 1002)
    assert steps.index("take other") == 1
