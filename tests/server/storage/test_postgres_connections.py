"""Addresses as hosts hand them out, poolers, and databases that will not do."""

import asyncio
import logging
import shutil
import socket
from contextlib import asynccontextmanager

import asyncpg
import pytest

from tests.support.processes import VORONOI_SERVER, run
from tests.support.services import PgBouncer, Postgres, make_certificate, with_port
from tests.support.stage import Stage
from voronoi_server import CannotStart
from voronoi_server.errors import Unavailable
from voronoi_server.storage import open_database, uptime


@asynccontextmanager
async def opened(address):
    db = await open_database(address)
    try:
        yield db
    finally:
        await db.close()


async def setting(db, name):
    return (await db.fetch("SELECT current_setting(?)", name))[0][0]


@pytest.fixture(scope="module")
def database(postgres):
    return postgres.new_database()


@pytest.fixture(scope="module")
def pooler(postgres):
    with PgBouncer(postgres.port) as pooler:
        yield pooler


@pytest.mark.parametrize("pooled", [False, True])
@pytest.mark.parametrize(
    ("given", "used"), [("off", "on"), ("local", "on"), ("remote_apply", "remote_apply")]
)
async def test_commits_are_at_least_durable_in_every_session(postgres, pooler, pooled, given, used):
    address = postgres.new_database()
    postgres.sql(f"ALTER DATABASE {address.rpartition('/')[2]} SET synchronous_commit = {given}")
    address = with_port(address, pooler.port) if pooled else address
    for _ in range(2):  # a pooler resets a session, and hands it out again
        async with opened(address + "?work_mem=7MB") as db:
            names = "synchronous_commit", "idle_in_transaction_session_timeout", "work_mem"
            values = await asyncio.gather(*(setting(db, name) for name in names * 3))
            assert values == [used, "5s", "7MB"] * 3


async def test_copy_database_works_through_a_pooler_and_sees_a_node_behind_it(
    postgres, pooler, empty_stage
):
    source, target = empty_stage.database, with_port(postgres.new_database(), pooler.port)
    async with Stage(source) as old:
        _, _, game = await (await old.start()).game()
    command = *VORONOI_SERVER, "copy-database", source, target
    async with Stage(target) as early:
        await early.start()
        assert "A server is using the target" in (await asyncio.to_thread(run, *command)).stderr
    done = run(*command)
    assert "1 games" in done.stdout, done.stderr
    async with Stage(target) as new:
        assert (await (await new.start()).get(f"/api/games/{game}"))["id"] == game


HARMLESS = """application_name=mine fallback_application_name=mine client_encoding=LATIN1
    keepalives=1 keepalives_idle=30 keepalives_interval=10 keepalives_count=3 tcp_user_timeout=9
    sslcompression=0 sslsni=1 sslkeylogfile=keys gssdelegation=0 load_balance_hosts=random
    max_protocol_version=3.2 min_protocol_version=3.0 replication=false gssencmode=disable
    sslcertmode=allow channel_binding=prefer target_session_attrs=prefer-standby"""


async def test_harmless_options_are_ignored_with_a_line_in_the_log(database, caplog):
    caplog.set_level(logging.INFO)
    async with opened(f"{database}?{'&'.join(HARMLESS.split())}") as db:
        assert await db.fetch("SELECT ?::text", "李") == [("李",)]
    [line] = caplog.records
    assert line.options.split() == [option.partition("=")[0] for option in HARMLESS.split()]


async def test_channel_binding_is_said_to_be_missing(database, caplog):
    async with opened(f"{database}?channel_binding=require&password=s3cret"):
        [line] = caplog.records
    assert "channel_binding" in line.message and "s3cret" not in str(vars(line))


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("gssencmode=require", "gssencmode"),
        ("require_auth=scram-sha-256", "require_auth"),
        ("requirepeer=postgres", "requirepeer"),
        ("sslcrldir=lists", "sslcrldir"),
        ("sslcertmode=require", "sslcertmode"),
        ("oauth_client_secret=s3cret", "oauth_client_secret"),
        ("scram_client_key=s3cret", "scram_client_key"),
        ("target_session_attrs=standby", "target_session_attrs"),
        ("connect_timeout=soon", "connect_timeout"),
        ("sslmod=require", "sslmod"),
        ("sslmode=requir", "sslmode"),
        ("sslrootcert=system&sslmode=require", "verify-full"),
        ("hostaddr=127.0.0.1&sslmode=verify-full", "hostaddr"),
        ("sslrootcert=system", "rejected SSL"),
        ("sslmode=require", "rejected SSL"),
        ("requiressl=1", "rejected SSL"),
        ("ssl=true", "rejected SSL"),
        ("password=x&s3cret", "malformed"),
    ],
)
async def test_an_option_that_cannot_be_met_is_refused_by_name(postgres, option, cause):
    with pytest.raises(CannotStart, match=cause) as refusal:
        await open_database(
            f"postgres://voronoi:s3cret@127.0.0.1:{postgres.port}/postgres?{option}"
        )
    assert "s3cret" not in str(refusal.value)


@pytest.mark.parametrize(
    "form",
    [
        "voronoi@127.0.0.1:{silent},127.0.0.1:{port}/{name}?",
        "/{name}?user=voronoi&host=127.0.0.1,127.0.0.1&port={silent},{port}&",
        "voronoi@localhost:{port}/{name}?hostaddr=127.0.0.1&",
        "voronoi@/{name}?hostaddr=127.0.0.1&port={port}&",
    ],
)
async def test_each_host_has_its_own_time_to_answer(postgres, database, form):
    name = database.rpartition("/")[2]
    with socket.create_server(("127.0.0.1", 0)) as silent:
        place = form.format(silent=silent.getsockname()[1], port=postgres.port, name=name)
        async with opened(f"postgres://{place}connect_timeout=1&options=-c%20work_mem%3D7MB") as db:
            assert await setting(db, "work_mem") == "7MB"


async def test_a_certificate_is_checked_against_the_roots_of_the_system(monkeypatch):
    server = Postgres()
    cert, key = make_certificate(server.folder)
    shutil.chown(key, server.folder.owner())
    server.command += ["-l", f"--ssl_cert_file={cert}", f"--ssl_key_file={key}"]
    with server:
        address = f"postgres://voronoi@localhost:{server.port}/postgres?sslrootcert=system"
        with pytest.raises(CannotStart, match="certificate verify failed"):
            await open_database(address)
        monkeypatch.setenv("SSL_CERT_FILE", str(cert))
        async with opened(address) as db:
            assert await db.fetch("SELECT count(*) FROM pg_stat_ssl WHERE ssl") == [(1,)]


async def test_a_database_that_cannot_hold_every_title_is_refused_untouched(postgres):
    address = postgres.new_database("--encoding=LATIN1", "--template=template0")
    with pytest.raises(CannotStart, match=r"LATIN1.*UTF8"):
        await open_database(address)
    assert postgres.sql("SELECT to_regclass('schema_version')", address) == ""


async def test_a_database_that_keeps_bytes_as_they_come_holds_any_text(postgres):
    async with opened(postgres.new_database("--encoding=SQL_ASCII", "-Ttemplate0")) as db:
        change, row = uptime.notice(1, "player", "李明")
        await db.write([(change, row)])
        assert await uptime.notices_after(db, "") == [(row[0], "player", "李明")]


async def test_a_write_that_is_given_up_leaves_no_session_waiting(database):
    async with opened(database) as db:
        holder = await asyncpg.connect(database)
        await holder.execute("BEGIN; LOCK TABLE beats")
        with pytest.raises(Unavailable):
            await db.write([uptime.heartbeat(1)])
        assert await holder.fetchval("SELECT count(*) FROM pg_locks WHERE NOT granted") == 0
        await holder.close()
