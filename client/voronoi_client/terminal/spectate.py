"""Looking on: the lobby, a live game, and the replay of a finished one."""

from collections.abc import Awaitable, Callable
from contextlib import suppress

from voronoi_protocol import Game, Record, Refused, describe_result
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages import Lobby

from ..drawing.styles import text_of
from ..errors import Mistake
from ..online.client import Client
from ..online.errors import BadSetting
from ..online.first_of import first_of
from ..online.match import Match
from .advice import exact_points
from .backends import view_of_match
from .console import Console
from .game_view import GameView
from .listings import LobbyView
from .phrases import shown_name

_STEPS = "Enter or → steps on, ← back. Or: first, last, a move's number, points, quit."


async def show_lobby(console: Console, client: Client, *, follow: bool) -> None:
    async def view_of(lobby: Lobby) -> LobbyView:
        is_listed = client.player.guest and "read_only" not in client.features
        hidden = client.player.name if is_listed else None
        return LobbyView(client.url, lobby, await client.tournaments.recent(), hidden)

    async def updates() -> None:
        shown = ""
        async for lobby in client.lobby_updates():
            view = await view_of(lobby)
            if shown != (shown := text_of(view.whole(100))):
                console.show(view)

    if follow:
        await _until_quit(console, updates())
    else:
        console.show(await view_of(await client.lobby()))


async def find_game(client: Client, wanted: str | None) -> Match:
    """A game by its id, a player's live or latest game, or else the newest live game."""
    if not wanted:
        games = (await client.lobby()).games
        if not games:
            raise Mistake("No game is being played. Name a game or a player to see a replay.")
        best = min(reversed(games), key=lambda game: game.white.bot + game.black.bot)
        return await client.watch(best.id)
    try:
        with suppress(BadSetting):
            return await client.watch(wanted.lower())
    except Refused as refusal:
        if refusal.code == "game_pruned":
            raise
    try:
        games = (await client.history(wanted)).games
    except (Refused, BadSetting):
        raise Mistake(f"No game, player or file is called {quoted(wanted)}.") from None
    if not games:
        raise Mistake(f"{wanted} has played no game yet.")
    return await client.watch(min(games, key=lambda game: game.reason is not None).id)


async def follow_game(console: Console, first: Match) -> None:
    """To its end, and through the second game if it opens a pair."""

    match: Match | None = first

    async def updates() -> None:
        nonlocal match
        while match:
            shown = None
            async for _ in match.changes():
                view = view_of_match(match, None)
                if view.is_news_since(shown):
                    console.show(shown := view)
            console.keep(view=view)
            match = await match.next_game()

    await _until_quit(console, updates(), lambda: exact_points((match or first).game))


async def replay(console: Console, record: Record) -> None:
    """Step through a game. With nobody at the keys, show every position."""
    last, title = len(record.moves), str(record.rules)
    names = shown_name(record.white), shown_name(record.black)

    def view_at(ply: int) -> GameView:
        game = Game(record.rules, record.moves[:ply])
        if ply < last:
            return GameView(title, game, names, caption=f"Move {ply} of {last}.")
        caption = describe_result(record, percent=True)
        return GameView(
            title, game, names, result=record if record.reason else None, caption=caption
        )

    ply = min(1, last)
    if console.scripted:
        for each in range(ply, last + 1):
            console.show(view_at(each))
        return
    console.keep(view=view_at(last))
    console.arrows = "back", "next"
    while True:
        console.show(view := view_at(ply))
        console.clear_messages()
        console.say(_STEPS, "dim")
        while (word := await console.command()) == "points":
            console.page(exact_points(view.game))
        steps = {"": ply + 1, "next": ply + 1, "back": ply - 1, "first": 0, "last": last}
        asked = int(word) if word.isdecimal() and len(word) < 9 else steps.get(word, ply)
        ply = max(0, min(last, asked))


async def _until_quit(
    console: Console, work: Awaitable[None], points: Callable[[], list[str]] | None = None
) -> None:
    async def listen() -> None:
        while True:
            console.say("Type quit, or press Ctrl-C, to leave.", "dim")
            if await console.command() == "points" and points:
                console.page(points())

    await (work if console.scripted else first_of(work, listen()))
