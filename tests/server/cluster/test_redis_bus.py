"""A Redis that is set up narrowly, or wrongly."""

import asyncio
import logging

import pytest

from tests.support.processes import free_port, run
from tests.support.stage import Stage
from tests.support.waiting import until
from voronoi_server import CannotStart

LEAST = "&voronoi:* +publish +subscribe +unsubscribe"


def account(redis, name, rules):
    rules = "reset", "on", ">s3cret", *rules.split()
    assert run("redis-cli", "-p", redis.port, "ACL", "SETUSER", name, *rules).stdout == "OK\n"
    return redis.url.replace("//", f"//{name}:s3cret@")


@pytest.fixture(scope="module")
def database(postgres):
    return postgres.new_database()


def complaints(caplog):
    return [record for record in caplog.records if record.levelno >= logging.WARNING]


@pytest.mark.parametrize(
    "ending", ["", "/3?decode_responses=true&protocol=3&health_check_interval=1"]
)
async def test_publishing_and_subscribing_is_all_that_a_node_needs(database, redis, caplog, ending):
    url = account(redis, "least", LEAST) + ending
    async with Stage(database) as a, Stage(database) as b:
        await asyncio.gather(a.start(redis=url), b.start(redis=url))
        await b.wire("ada")
        await until(lambda: a.node.presence.find("ada"), 5)
    assert not complaints(caplog)


@pytest.mark.parametrize(
    ("rules", "change", "cause"),
    [
        (LEAST, lambda url: url + "?sokcet_timeout=1", "sokcet_timeout"),
        (LEAST, lambda url: url + "?socket_timeout=soon", "socket_timeout"),
        (LEAST, lambda url: url + "?ssl_cert_reqs=none", "ssl_cert_reqs"),
        (LEAST, lambda url: url.replace("redis:", "rediss:") + "?ssl_ca_certs=none", "No such"),
        (LEAST, lambda url: url.replace("s3cret", "s3cret/"), "must look like"),
        (LEAST, lambda url: url.replace("s3cret", "s3cret2"), "password"),
        (LEAST + " -publish", str, "'publish'"),
        (LEAST + " -subscribe", str, "'subscribe'"),
        (LEAST + " -unsubscribe", str, "'unsubscribe'"),
        (LEAST + " resetchannels &other:*", str, "channels.*needs the ACL"),
    ],
)
async def test_what_can_never_work_is_one_error_at_the_start(
    database, redis, caplog, rules, change, cause
):
    async with Stage(database) as stage:
        with pytest.raises(CannotStart, match=cause) as refusal:
            await stage.start(redis=change(account(redis, "narrow", rules)))
    assert "s3cret" not in str(refusal.value) and not complaints(caplog)


async def test_a_redis_that_is_down_at_the_start_is_a_warning(database, caplog):
    async with Stage(database) as stage:
        await stage.start(redis=f"redis://127.0.0.1:{free_port()}")
        assert (await stage.get("/healthz"))["redis"] == "Out of reach."
    assert [record.message for record in complaints(caplog)] == ["Redis is out of reach"]


async def test_rights_that_are_taken_away_are_logged_once_and_may_come_back(
    database, redis, caplog
):
    def refusals():
        stats = run("redis-cli", "-p", redis.port, "INFO", "errorstats").stdout
        return int(stats.partition("NOPERM:count=")[2].partition("\n")[0] or 0)

    async with Stage(database) as stage:
        await stage.start(redis=account(redis, "changing", LEAST))
        account(redis, "changing", LEAST + " -publish")
        before = refusals()
        await until(lambda: refusals() >= before + 4)
        [complaint] = complaints(caplog)
        assert "'publish'" in complaint.cause and not stage.node.bus.is_up
        account(redis, "changing", LEAST)
        await until(lambda: stage.node.bus.is_up)
