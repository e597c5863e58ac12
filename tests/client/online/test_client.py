import asyncio
import inspect
import sys
import threading

import pytest

from tests.support.processes import run
from tests.support.stage import RULES, quick
from tests.support.waiting import until
from voronoi_client import BadSetting, BlockingClient, IllegalMove, InvalidRules, Refused, Rules
from voronoi_client.online import blocking
from voronoi_client.online.addresses import parse_addresses


@pytest.fixture
async def pair(stage):
    return await stage.client("ada"), await stage.client("bob", encoding="json")


@pytest.fixture
async def matches(pair):
    return await asyncio.gather(pair[0].seek(RULES, color="white"), pair[1].seek(RULES))


async def test_a_game_by_hand(matches):
    white, black = matches
    with pytest.raises(IllegalMove, match="White's turn"):
        await black.move("1/2")
    await white.move(0.5)
    assert await black.turn() and black.game.white == [0.5] and black.game.time_left <= 30
    with pytest.raises(IllegalMove, match="taken by White"):
        await black.move("50%")
    await black.resign()
    assert not await white.turn() and white.record().winner == "white"
    again, _ = await asyncio.gather(white.rematch(), black.rematch())
    assert again.color == "black"


async def test_one_connection_plays_many_games_at_once_in_both_colours(pair):
    ada, bob = pair
    hosting = asyncio.create_task(bob.host(quick("keypoint"), games=20))
    records = await ada.play(quick("keypoint"), RULES, games=20, opponent="bob", concurrency=8)
    await hosting
    assert {record.winner for record in records} == {"black"}
    assert sum(record.white == "ada" for record in records) == 10
    assert ada.matches == []


async def test_challenges_beyond_max_games_wait_their_turn(stage):
    ada, bob = await stage.client("ada"), await stage.client("bob", max_games=1)
    at_once = []

    async def counting(game):
        at_once.append(len(bob.matches))
        return await quick("random", game.ply)(game)

    playing = ada.play(quick("random"), RULES, games=3, opponent="bob", concurrency=3)
    await asyncio.gather(bob.host(counting, games=3), playing)
    assert at_once == [1] * 9


async def test_a_host_declines_what_it_does_not_want(pair):
    ada, bob = pair
    hosting = asyncio.create_task(
        bob.host(quick("random"), games=1, accept=lambda o: o.rules.n < 4)
    )
    with pytest.raises(Refused, match="bob declined"):
        await ada.challenge("bob", Rules("line", 4))
    await asyncio.gather(ada.play(quick("random"), RULES, opponent="bob"), hosting)


async def test_a_seeking_bot_can_take_a_challenge_instead(stage, pair):
    ada, bob = pair
    seeking = asyncio.create_task(bob.play(quick("random"), Rules("circle", 9), challenges=True))
    await until(lambda: stage.node.open_offers.index.seeks)
    assert await ada.play(quick("random"), RULES, opponent="bob") == await seeking
    assert not stage.node.open_offers.index.entries


async def exits(game):
    sys.exit(0)


@pytest.mark.parametrize(
    ("bot", "error"),
    [
        (lambda game: 1 / 0, ZeroDivisionError),
        (lambda game: [2], IllegalMove),
        (print, IllegalMove),
        (lambda game: sys.exit(0), RuntimeError),
        (exits, RuntimeError),
        (lambda game: exits(game), RuntimeError),
    ],
)
async def test_a_bot_that_fails_resigns_and_its_error_is_raised(matches, bot, error):
    with pytest.raises(error):
        await matches[0].play(bot)
    assert (await matches[1].result()).reason == "resign"


async def test_a_bot_cannot_spoil_the_board_and_may_be_a_generator(matches):
    def vandal(game):
        point = next(p for p in (0.1, 0.2, 0.3, 0.4, 0.6, 0.7) if game.is_legal(p))
        game.play(point)
        yield point

    records = await asyncio.gather(*(match.play(vandal) for match in matches))
    assert records[0].reason == "score"


async def test_play_returns_when_the_game_ends_under_a_bot_that_hangs(matches):
    never = threading.Event()
    playing = asyncio.create_task(matches[0].play(lambda game: never.wait()))
    await matches[1].abort()
    assert (await playing).reason == "abort"
    never.set()


async def test_a_seek_that_nobody_waits_for_is_withdrawn(stage, pair):
    seeking = asyncio.create_task(pair[0].seek(RULES))
    await until(lambda: pair[0]._state.offers)
    seeking.cancel()
    await until(lambda: not stage.node.open_offers.index.entries)


async def test_a_new_connection_finds_the_players_live_games(stage, matches):
    await matches[0].move("1/2")
    [found] = (await stage.client("bob")).matches
    assert (found.id, found.color, found.game.ply) == (matches[0].id, "black", 1)


async def test_wrong_arguments_are_plain_errors(pair):
    with pytest.raises(InvalidRules, match="up to 100"):
        await pair[0].seek(Rules("line", 101))
    with pytest.raises(BadSetting, match="color"):
        await pair[0].seek(RULES, color="red")
    with pytest.raises(BadSetting, match="colour"):
        await pair[0].seek(RULES, colour="white")
    with pytest.raises(Refused, match="no game"):
        await pair[0].watch("nope")


async def test_the_blocking_client_needs_no_event_loop(stage):
    hosting = asyncio.create_task((await stage.client("bob")).host(quick("keypoint")))

    def script():
        with BlockingClient(stage.url, "ada") as client:
            match = client.challenge("bob", RULES, color="white")
            while match.turn():
                match.move(next(p for p in (0.11, 0.52, 0.93) if match.game.is_legal(p)))
            kinds = [event.type for event in match.events()]
            return (
                kinds,
                match.record(),
                client.play(quick("random"), RULES, games=2, opponent="bob"),
            )

    kinds, record, more = await asyncio.to_thread(script)
    hosting.cancel()
    assert kinds == ["started", *["moved"] * 6, "ended"]
    assert record.winner == "black" and len(more) == 2


@pytest.mark.parametrize(
    "name",
    [
        *("Client", "Match", "OpenOffer", "ClientTournaments"),
        *("BlockingClient", "BlockingMatch", "BlockingOffer", "BlockingTournaments"),
    ],
)
def test_help_shows_a_docstring_and_the_parameters_of_every_public_method(name):
    for member_name, member in inspect.getmembers(getattr(blocking, name)):
        if not member_name.startswith("_"):
            assert member.__doc__, member_name
            assert not callable(member) or "args" not in inspect.signature(member).parameters


@pytest.mark.parametrize(
    ("text", "url"),
    [
        ("localhost", "ws://localhost:8765/ws"),
        (" Example.org:99 ", "ws://example.org:99/ws"),
        ("http://example.org/", "ws://example.org/ws"),
        ("https://example.org/game/", "wss://example.org/game/ws"),
        ("wss://example.org:8443/ws", "wss://example.org:8443/ws"),
        ("[::1]:9000", "ws://[::1]:9000/ws"),
    ],
)
def test_an_address_may_be_written_in_any_usual_way(text, url):
    assert [address.websocket for address in parse_addresses(text)] == [url]


@pytest.mark.parametrize("text", ["", "ftp://x", "x:port", "x:99999", "a b", "http://", "a..b"])
def test_a_wrong_address_says_what_would_work(text):
    with pytest.raises(BadSetting, match="Write it like"):
        parse_addresses(text)


def test_the_library_loads_no_command_terminal_or_server_code():
    script = "import sys; from voronoi_client import *; print(*sys.modules)"
    loaded = run(sys.executable, "-c", script).stdout.split()
    assert "voronoi_client.online.blocking" in loaded
    unwanted = "typer", "rich", "prompt_toolkit", "voronoi_server", "voronoi_client.cli."
    assert not [name for name in loaded if name.startswith((*unwanted, "voronoi_client.terminal"))]
