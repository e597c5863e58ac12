import asyncio
import re
from fractions import Fraction as F
from urllib.parse import urlsplit

import pytest

from tests.client.terminal.emulator import CTRL_C, CTRL_D, LEFT, piped
from tests.support.relay import Relay
from tests.support.stage import quick
from tests.support.waiting import until
from voronoi_client import Refused, Rules

pytestmark = pytest.mark.slow

LINE = "--arena", "line", "-n", 2
RULES = Rules("line", 2)


async def challenged(client):
    return await client.accept(await anext(client.challenges()))


async def test_two_terminals_play_by_invitation_and_again(stage, terminal):
    host = terminal("play", "--server", stage.url, "--invite", "--color", "white", *LINE)
    link = re.search(r"http\S+", (await host.shows("Its code is")).split("link:")[1])[0]
    assert link.startswith(f"{stage.url}/invite/")
    guest = terminal("play", "--server", stage.url, "--join", link)
    await guest.shows("White is thinking.", "5:00")
    guest.enter("1/4")
    await guest.shows("is queued")
    await host.shows("Your move, as White", "First move within")
    host.enter("1/2")
    await host.shows("Black played 0.25.", "Your move")
    host.enter("7/8")
    await guest.shows("White played 0.875.", "Your move")
    guest.enter("75%")
    await guest.shows("Black wins by 12.5%. You win!")
    await host.shows("You lose.", "lose by less", f"{stage.url}/games/")
    host.enter("rematch")
    await guest.shows("offers a rematch")
    guest.enter("rematch")
    await guest.shows("Your move, as White")
    guest.press(CTRL_D)
    await guest.shows("A guest cannot come back")
    await guest.insist(CTRL_D)
    assert await guest.exit_status() == 0
    await host.shows("The game was aborted.")
    host.enter("quit")
    assert await host.exit_status() == 0


async def test_an_invitation_is_withdrawn_when_its_maker_leaves(stage, terminal):
    tty = terminal("play", "--server", stage.url, "--invite")
    code = re.search(r"Its code is (\w+)", await tty.shows("Its code is", "Type quit"))[1]
    tty.enter("quit")
    assert await tty.exit_status() == 0
    late = await piped("play", "--server", stage.url, "--join", code)
    assert (late.returncode, late.stdout) == (1, "")
    assert "There is no such offer" in late.stderr
    garbled = await piped("play", "--server", stage.url, "--join", "a b")
    assert garbled.stderr == "voronoi: 'a b' is not an invitation's code or a name.\n"


async def test_news_arrives_while_typing_and_spoils_nothing(stage, terminal):
    bob = await stage.client("bob")
    async with Relay(urlsplit(stage.url).port) as relay:
        tty = terminal("play", "--server", relay.url, "--challenge", "bob", "--color", "black")
        match = await challenged(bob)
        assert not match.black.bot
        await tty.shows("bob (bot)", "White is thinking.")
        tty.press("0.1")
        await match.move("1/2")
        await tty.shows("Preview of 0.1.", "> 0.1")
        relay.cut_if = lambda data, to_server: "before"
        tty.enter("2")
        await tty.shows("Not connected.")
        tty.press("0.3")
        relay.cut_if = lambda data, to_server: None
        await tty.shows("Connected again.", "Black played 0.12.", "> 0.3")
        await until(lambda: re.search(r"White .* 4:\d\d\n", tty.text))
        await match.resign()
        assert "Not connected" not in await tty.shows("White resigned. You win!", "> 0.3")
        rematch = asyncio.create_task(match.rematch())
        await tty.shows("bob offers a rematch.", "> 0.3")
        tty.press(CTRL_C * 2)
        assert await tty.exit_status() == 130
        with pytest.raises(Refused, match="declined"):
            await rematch


async def test_a_seeker_accepts_a_challenge_and_the_flag_falls_while_typing(stage, terminal):
    bob = await stage.client("bob")
    tty = terminal("play", "--server", stage.url, "--name", "ada", *LINE)
    await tty.shows("Waiting for an opponent")
    unwanted = await bob.offer(Rules("circle", 7), to="ada")
    await tty.shows("bob (bot) challenges you: circle, n = 7")
    tty.enter("decline")
    with pytest.raises(Refused, match="declined"):
        await unwanted.wait()
    offer = await bob.offer(RULES, to="ada", clock="2", color="black")
    await tty.shows("line, n = 2, clock 2+0, bob as Black. Type accept")
    tty.enter("accept")
    match = await offer.wait()
    await tty.shows("Your move", "0:02.0")
    assert not (await bob.lobby()).seeks
    tty.enter("1/2")
    tty.press("0.7")
    await match.turn()
    await match.move("1/4")
    await tty.shows("White ran out of time. You lose.", "0:00.0", "> 0.7")
    tty.enter("5")
    await tty.shows("The game is over.")


async def test_a_named_player_leaves_and_returns_to_a_rated_pair(stage, terminal):
    bob = await stage.client("bob")
    hosting = asyncio.create_task(bob.host(quick("keypoint"), games=2))
    command = "play", "--server", stage.url, "--name", "ada", "--challenge", "bob", "--rated"
    left = await piped(*command, *LINE, input="hint\n")
    assert "no hints in rated games" in left.stdout
    assert "come back with --name ada" in left.stdout
    tty = terminal(*command, *LINE)
    await tty.shows("You are back in your game.", "rated game 1 of 2")
    tty.enter("resign")
    await tty.shows("rated game 2 of 2", "Last game:")
    tty.enter("resign")
    await tty.shows("You lose the pair, 0 to 2.", "The pair against bob was", "Type rematch")
    await hosting
    assert [game.reason for game in (await bob.history("ada")).games] == ["resign", "resign"]


async def test_a_seeker_accepts_a_pair_on_the_square_and_is_watched(stage, terminal):
    bob = await stage.client("bob")
    tty = terminal("play", "--server", stage.url, "--name", "ada", *LINE)
    await tty.shows("Waiting for an opponent")
    offer = await bob.offer(Rules("square", 1), to="ada", rated=True)
    await tty.shows("challenges you: square, n = 1")
    tty.enter("accept")
    match = await offer.wait()
    for number in (1, 2):
        playing = asyncio.create_task(match.play(lambda game: "1/2,0"))
        await tty.shows(f"game {number} of 2", "Your move")
        tty.enter("50% 50%")
        record = await playing
        match = await match.next_game()
    await tty.shows("You win the pair, 75.0% to 25.0% in territory", "The pair against bob was")
    seen = await piped("watch", "ada", "--server", stage.url)
    assert f"{record.winner.title()} wins by 50%." in seen.stdout
    assert "0.5,0.5   75.0%" in seen.stdout


async def test_piped_moves_wait_for_their_turn_and_a_guest_gives_up_at_the_end(stage):
    bob = await stage.client("bob")
    offer = await bob.offer(RULES, color="white")
    script = asyncio.create_task(piped("play", "--server", stage.url, "--join", "bob", input="1/4"))
    match = await offer.wait()
    await match.move("1/2")
    await match.turn()
    await match.move("7/8")
    record, done = await match.result(), await script
    assert (record.moves[1], record.winner, record.reason) == ([F(1, 4)], "white", "resign")
    assert done.stderr == "voronoi: The input ended before the game did.\n"


async def test_a_tournament_is_played_to_its_standings(stage, terminal):
    bob = await stage.client("bob")
    id = (await bob.tournaments.create("[red]Cup", RULES, random_plies=0)).id
    playing = asyncio.create_task(bob.tournaments.play(id, quick("keypoint")))
    tty = terminal("play", "--server", stage.url, "--name", "ada", "--tournament", id)
    await tty.shows("[red]Cup", "2 entered", "Waiting for your next game.")
    await bob.tournaments.start(id)
    for number in (1, 2):
        await tty.shows(f"game {number} of 2")
        tty.enter("resign")
    assert await tty.exit_status() == 0
    assert re.search(r"finished, 2 entered Rank .* 1 bob 2 .* 2 ada 0 ", " ".join(tty.text.split()))
    await playing


async def test_the_lobby_is_shown_once_or_followed(stage, terminal):
    tty = terminal("lobby", "--server", stage.url, "--follow")
    await tty.shows("0 online, 0 seeks, 0 live games", "nobody")
    ada, bob = await stage.client("ada", bot=False), await stage.client("bob")
    await bob.offer(Rules("circle", 7), clock="60+1")
    offer = await ada.offer(RULES, to="bob", color="white")
    match = await bob.accept(offer.terms)
    listed = "ada, bob (bot)", "bob (bot) circle, n = 7, clock 60+1", f"{match.id} ada v bob line"
    await tty.shows("2 online, 1 seek, 1 live game", *listed)
    tty.press(CTRL_C)
    assert await tty.exit_status() == 130

    async def has_left():
        return (await bob.lobby()).counts.players == 2

    await until(has_left)
    once = await piped("lobby", "--server", stage.url)
    assert once.returncode == 0
    assert all(each in " ".join(once.stdout.split()) for each in listed)


async def test_a_game_is_followed_by_a_name_and_replayed_by_its_link(stage, terminal):
    ada, bob = await stage.client("ada"), await stage.client("bob")
    offer = await ada.offer(Rules("line", 1), to="bob", color="white")
    black, white = await bob.accept(offer.terms), await offer.wait()
    tty = terminal("watch", "ada", "--server", stage.url)
    await tty.shows("White is thinking.")
    await white.move("1/4")
    await tty.shows("White played 0.25.")
    await black.turn()
    await black.move("1/2")
    assert await tty.exit_status() == 0
    assert "Black wins by 25%" in tty.text

    tty = terminal("watch", f"{stage.url}/games/{white.id}", "--server", stage.url)
    await tty.shows("Move 1 of 2.")
    tty.press(LEFT)
    await tty.shows("Move 0 of 2.")
    unknown = await piped("watch", "nobody", "--server", stage.url)
    assert unknown.stderr == "voronoi: No game, player or file is called 'nobody'.\n"
