"""Watching without playing: the lobby, a live game, and the replay of a finished one."""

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
from .backends import view_of_match
from .console import Console
from .explanations import exact_points
from .game_view import GameView
from .listings import LobbyView
from .phrases import shown_name

_REPLAY_PROMPT = "Enter or → steps on, ← back. Or: first, last, a move's number, points, quit."


async def show_lobby(console: Console, client: Client, *, follow: bool) -> None:
    """Show the lobby once or, with `follow`, after each change until the person quits."""

    async def lobby_view(lobby: Lobby) -> LobbyView:
        is_listed = client.player.guest and "read_only" not in client.features
        hidden = client.player.name if is_listed else None
        return LobbyView(client.url, lobby, await client.tournaments.recent(), hidden)

    async def show_changes() -> None:
        """Show the lobby each time that its text changes."""
        shown = ""
        async for lobby in client.lobby_updates():
            view = await lobby_view(lobby)
            if shown != (shown := text_of(view.whole(100))):
                console.show(view)

    if follow:
        await _run_until_quit(console, show_changes())
    else:
        console.show(await lobby_view(await client.lobby()))


async def find_game(client: Client, wanted: str | None) -> Match:
    """Return the game with this id, or else the live or latest game of the player so named.

    With nothing `wanted`, return the newest of the live games with the fewest bots. Raise `Mistake`
    if there is no game to show.
    """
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
    """Show a live game move by move to its end, and then the second game if it opens a pair."""
    match: Match | None = first

    async def show_changes() -> None:
        """Show the game after each move, and go on to the second game of a pair."""
        nonlocal match
        while match:
            shown = None
            async for _ in match.changes():
                view = view_of_match(match, None)
                if view.has_changed_since(shown):
                    console.show(shown := view)
            console.keep(view=view)
            match = await match.next_game()

    await _run_until_quit(console, show_changes(), lambda: exact_points((match or first).game))


async def replay(console: Console, record: Record) -> None:
    """Let the person step through a record's moves. With piped input, show every position."""
    last, title = len(record.moves), str(record.rules)
    names = shown_name(record.white), shown_name(record.black)

    def view_at_ply(ply: int) -> GameView:
        game = Game(record.rules, record.moves[:ply])
        if ply < last:
            return GameView(title, game, names, caption=f"Move {ply} of {last}.")
        caption = describe_result(record, percent=True)
        result = record if record.reason else None
        return GameView(title, game, names, result=result, caption=caption)

    ply = min(1, last)
    if console.scripted:
        for each in range(ply, last + 1):
            console.show(view_at_ply(each))
        return
    console.keep(view=view_at_ply(last))
    console.arrow_lines = "back", "next"
    while True:
        console.show(view := view_at_ply(ply))
        console.clear_messages()
        console.say(_REPLAY_PROMPT, "dim")
        while (word := await console.read_command()) == "points":
            console.page(exact_points(view.game))
        steps = {"": ply + 1, "next": ply + 1, "back": ply - 1, "first": 0, "last": last}
        asked = int(word) if word.isdecimal() and len(word) < 9 else steps.get(word, ply)
        ply = max(0, min(last, asked))


async def _run_until_quit(
    console: Console, work: Awaitable[None], points: Callable[[], list[str]] | None = None
) -> None:
    """Run `work` until it ends or the person quits.

    Typing "points" shows the lines that `points` returns: the exact positions in a watched game.
    """

    async def read_commands() -> None:
        """Read a spectator's commands until they quit. "points" lists the exact positions."""
        while True:
            console.say("Type quit, or press Ctrl-C, to leave.", "dim")
            if await console.read_command() == "points" and points:
                console.page(points())

    await (work if console.scripted else first_of(work, read_commands()))
