"""What the server relies on from a store, held against each kind."""

import asyncio
import time

import pytest

from voronoi_protocol import Rules
from voronoi_protocol.codecs import JSON
from voronoi_protocol.gamelog import GameLog
from voronoi_protocol.messages import DEFAULT_CLOCK, Player, RatingChange
from voronoi_server import CannotStart
from voronoi_server.errors import Conflict
from voronoi_server.games import referee
from voronoi_server.games.writes import event_rows, start_rows
from voronoi_server.storage import (
    games,
    offers,
    open_database,
    players,
    ratings,
    schema,
    tournaments,
    uptime,
)


@pytest.fixture
async def db(address):
    db = await open_database(address)
    yield db
    await db.close()


def new_game(id, white="ada", black="bob"):
    sides = Player(name=white), Player(name=black)
    return GameLog(referee.start(id, 0, sides, Rules("line", 2), DEFAULT_CLOCK, start_ms=1))


def begin(log):
    return start_rows(log, JSON.encode(log.started))


async def test_a_write_is_all_or_nothing(db):
    await db.write([offers.claim("used", "earlier")])
    with pytest.raises(Conflict):
        await db.write([*begin(new_game("g")), offers.claim("new", "g"), offers.claim("used", "g")])
    assert await offers.claimed(db, ["new", "used"]) == {"used": "earlier"}
    assert await games.events_from(db, {"g": 0}) == {} and await games.live_ids(db) == []


async def test_writes_share_a_commit_and_only_the_losers_of_a_race_fail(db):
    commits = []
    db.on_commit = commits.append
    await asyncio.gather(*(db.write(begin(new_game(f"g{k}"))) for k in range(250)))
    assert len(commits) == 1 and len(await games.live_ids(db)) == 250
    writes = [db.write([offers.claim(f"offer{k % 20}", f"g{k}")]) for k in range(23)]
    outcomes = await asyncio.gather(*writes, return_exceptions=True)
    assert [type(outcome) for outcome in outcomes] == [type(None)] * 20 + [Conflict] * 3


async def test_a_lost_race_for_an_offer_leaves_the_moves_beside_it_in_one_commit(db):
    logs = [new_game(f"g{k}") for k in range(32)]
    await db.write([offers.claim("used", "earlier"), *(row for log in logs for row in begin(log))])
    moves = [(log, referee.move("white", 0, ["1/2"], 0, log, 5)) for log in logs]
    writes = [event_rows(log, events, [JSON.encode(events[0])]) for log, events in moves]
    writes.insert(9, [offers.claim("used", "late")])
    commits = []
    db.on_commit = commits.append
    outcomes = await asyncio.gather(*map(db.write, writes), return_exceptions=True)
    assert isinstance(outcomes.pop(9), Conflict) and outcomes == [None] * 32
    assert len(commits) == 1


async def test_two_writers_cannot_both_have_a_key(address, db):
    other = await open_database(address, serving=False)
    writes = [side.write([offers.claim(f"o{k}", "g")]) for k in range(30) for side in (db, other)]
    outcomes = await asyncio.gather(*writes, return_exceptions=True)
    await other.close()
    assert [outcomes[k : k + 2].count(None) for k in range(0, 60, 2)] == [1] * 30


async def test_a_log_reads_back_from_any_number_and_its_summary_follows_it(db):
    log = new_game("g")
    await db.write(begin(log) + begin(new_game("h", "bob", "cy")))
    [ended] = referee.resign("white", log, 5)
    await db.write(event_rows(log, [ended], [JSON.encode(ended)]))
    newer = await games.events_from(db, {"g": 1, "h": 1, "i": 0})
    assert newer == {"g": games.StoredEvents([JSON.encode(ended)], previous_at=0)}
    assert (await games.read_log(db, "g")).ended == ended
    assert await games.live_ids(db, "bob") == ["h"] and await games.live_ids(db, "ada") == []
    history = await games.history(db, "bob", None, 5)
    assert [(game.id, game.winner) for game in history] == [("h", None), ("g", "black")]
    assert await games.history(db, "bob", "h", 5) == history[1:]


async def test_the_store_refuses_an_event_without_the_one_before_it(db):
    log = new_game("g")
    await db.write([*begin(log), tournaments.append("t", 0, "{}")])
    [moved] = referee.move("white", 0, ["1/2"], 0, log, 5)

    def append(game, number, follows):
        event = moved.model_copy(update={"game": game, "number": number})
        return games.append(event, JSON.encode(event), follows)

    gaps = append("g", 2, 5), append("g", 2, None), append("h", 1, 0), append("g", -1, None)
    for row in (*gaps, append("g", 1, 4), tournaments.append("t", 2, "{}")):
        with pytest.raises(Conflict, match="the event before this one"):
            await db.write([row])
    await db.write([append("g", 1, 0), append("g", 2, 5), tournaments.append("t", 1, "{}")])
    assert len((await games.read(db, "g")).lines) == 3


async def test_accounts_and_ratings_keep_their_values(db):
    account = players.Account("Ada", "hash'); --", "named", False, False, 2**42)
    new = ratings.StoredRating("Ada", "line", 1, 1612.3456789012, 290.1, 0.06, 112.3, 2**42)
    about = {"name": "Ada", "opponent": "bob", "arena": "line", "unrated": None, "at": 2**42}
    result = RatingChange(pair="pair", change=112.3, **about)
    await db.write([players.add(account), *ratings.change_rows(new, result, ["x", "y"])])
    assert (await players.find(db, "aDA"), await ratings.find(db, "Ada", "line")) == (account, new)
    assert await ratings.meetings(db, "Ada", "bob", "line") == [(2**42, True, 112.3, "x y")]
    assert await ratings.changes(db, ["pair"]) == [result]
    for stored, pair in (new, "other pair"), (new._replace(pairs=2), "pair"):
        with pytest.raises(Conflict):
            await db.write(
                ratings.change_rows(stored, result.model_copy(update={"pair": pair}), [])
            )
    assert [row.rating for row in await ratings.leaders(db, "line", 9)] == [new.rating]


async def test_the_beat_never_goes_back_and_the_clock_tells_the_time(db):
    await asyncio.gather(*(db.write([uptime.heartbeat(at)]) for at in (5, 9, 7)))
    assert await uptime.last_heartbeat(db) == 9
    before, now, after = time.time_ns() // 10**6, await db.now(), time.time_ns() // 10**6
    assert before <= now <= after + 1


async def test_the_latest_outages_are_read_back_oldest_first(db):
    outages = [(1000 * k, 1000 * k + 500) for k in range(200)]
    await db.write([uptime.outage(*outage) for outage in outages])
    recent = await uptime.recent_outages(db)
    assert len(recent) > 1 and recent == outages[-len(recent) :]


async def test_those_who_start_together_migrate_once_and_a_newer_schema_is_refused(
    address, monkeypatch
):
    await (await open_database(address)).close()
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, ["CREATE TABLE later (x BIGINT)"]])
        for db in await asyncio.gather(*(open_database(address, serving=False) for _ in range(4))):
            assert await db.fetch("SELECT count(*) FROM later") == [(0,)]
            await db.close()
    with pytest.raises(CannotStart, match="upgrade voronoi-game"):
        await open_database(address)
