"""Record the conversations of the release on `sys.path`: over the WebSocket, and with a bot.

python -m tests.released.recorders.wire COMMIT
"""

import asyncio
import json
import shlex
import sys
import tempfile
from contextlib import AsyncExitStack, closing, suppress
from pathlib import Path
from time import time

from websockets import ConnectionClosed
from websockets.asyncio.client import connect

from tests.released.pinned import release_of
from tests.released.replay import Encoding
from tests.released.serving import operate, serve
from voronoi_client.bots import load_bot
from voronoi_protocol import Game, Rules, format_position

SETTINGS = {"claim_seconds": 0.1}
QUIET_SECONDS = 0.1
SQUARE = {"arena": "square", "n": 2, "spacing": "1/10"}
LINE = {"arena": "line", "n": 3}


class Conversation:
    """Named connections to one server, and the lines of their transcript so far."""

    def __init__(self, encoding, database):
        self.encoding, self.database = Encoding(encoding), database
        self.lines, self.messages, self.sockets = [], [], {}
        self._stack = AsyncExitStack()

    async def start(self):
        self._server = await self._stack.enter_async_context(serve(self.database, **SETTINGS))

    async def stop(self):
        self.sockets.clear()
        await self._stack.aclose()

    async def restart(self, *command):
        """Stop the server, run an operator's command on its database, and start it again."""
        self.lines.append({"restart": True, "command": command})
        await self.stop()
        operate(*command, "--database", self.database)
        await self.start()

    async def ask(self, name, type, /, expect=None, **fields):
        """Send a request, record all that follows, and return the reply."""
        if name not in self.sockets:
            url = f"ws://127.0.0.1:{self._server.port}/ws"
            socket = connect(url, subprotocols=[self.encoding.subprotocol], proxy=None)
            self.sockets[name] = await self._stack.enter_async_context(socket)
        frame = self.encoding.dump({"type": type, "id": (id := len(self.lines) + 1), **fields})
        self.lines.append({"on": name, "sent": self.encoding.text(frame)})
        await self.sockets[name].send(frame)
        await self._listen()
        [reply] = [message for message in self.messages if message.get("id") == id]
        # A replay may have to repeat the request, so it must see the reply before any event.
        self.lines[id:] = sorted(self.lines[id:], key=lambda line: self._message(line) != reply)
        assert reply.get("code") == expect, reply
        return reply

    async def leave(self, name):
        self.lines.append({"on": name, "leaves": True})
        await self.sockets.pop(name).close()
        await self._listen()

    async def wait_until_closed(self, name):
        while name in self.sockets:
            await self._listen()

    def _message(self, line):
        return "received" in line and self.encoding.load(self.encoding.frame(line["received"]))

    async def _listen(self):
        await asyncio.sleep(QUIET_SECONDS)
        for name, socket in list(self.sockets.items()):
            try:
                with suppress(TimeoutError):
                    while frame := await asyncio.wait_for(socket.recv(), 0.02):
                        self.lines.append({"on": name, "received": self.encoding.text(frame)})
                        self.messages.append(self.encoding.load(frame))
            except ConnectionClosed:
                self.lines.append({"on": name, "close_code": socket.close_code})
                del self.sockets[name]


async def converse(talk):
    """Use every request, reply, event, field and error code that `740ca1d` added."""
    ask = talk.ask

    async def sign_in(name, player, **fields):
        return await ask(name, "hello", name=player, token=f"{name[:3]}-token-" * 3, **fields)

    async def start(maker, taker, player, rules, **terms):
        offered = await ask(maker, "challenge", to=player, rules=rules, color="white", **terms)
        return (await ask(taker, "accept", offer=offered["offer"]["id"]))["game"]

    # Names in any script, and a connection that only reads.
    await sign_in("ada", "Ирина")
    await sign_in("bob", "  李明 ")
    await sign_in("eve", "Ирин\N{LATIN SMALL LETTER A}", expect="name_taken")
    await sign_in("eve", "Deleted player", expect="name_reserved")
    await sign_in("eve", "a\N{ZERO WIDTH SPACE}b", expect="bad_name")
    await sign_in("eve", "Jose\N{COMBINING ACUTE ACCENT}")
    await sign_in("ada again", "ИРИНА")
    await talk.leave("ada again")
    await ask("reader", "hello", read_only=True)
    await ask("reader", "seek", rules=LINE, expect="read_only")

    # Opting in, and a game on the square.
    await ask("ada", "seek", rules=SQUARE, expect="needs_opt_in")
    await ask("ada", "opt_in", play=["square"])
    await ask("bob", "opt_in", see=["square"])
    await ask("ada", "challenge", to="李明", rules=SQUARE, expect="arena_not_played")
    await ask("ada", "seek", rules=SQUARE | {"n": 51}, expect="invalid_rules")
    await ask("bob", "opt_in", play=["square"])
    game = await start("ada", "bob", "李明", SQUARE)
    await ask("reader", "get_lobby")
    await ask("reader", "watch", game=game, expect="needs_opt_in")
    await ask("reader", "opt_in", see=["square"])
    await ask("reader", "get_lobby")
    await ask("reader", "watch", game=game)
    await ask("ada", "move", game=game, ply=0, points=[[0.25, 0.5]])
    await ask("bob", "move", game=game, ply=1, points=["3/10,1/2"], expect="too_close")
    await ask("bob", "move", game=game, ply=1, points=[[0.5, 1.5]], expect="outside_arena")
    await ask("bob", "move", game=game, ply=1, points=[0.5], expect="unreadable")
    await ask("bob", "move", game=game, ply=1, points=["3/4,1/4"])
    await ask("bob", "watch", game=game, since=5, expect="log_behind")

    # Black leaves, and comes back on a connection that must opt in again.
    await ask("ada", "claim", game=game, expect="cannot_claim")
    await talk.leave("bob")
    await ask("ada", "move", game=game, ply=2, points=[["7/10", 0.8]])
    await sign_in("bob", "李明")
    await ask("bob", "opt_in", play=["square"])
    await ask("bob", "watch", game=game, since=3)
    await ask("bob", "move", game=game, ply=3, points=[[0.123, 0.877]])
    await ask("eve", "get_history", player="Ирина")
    await ask("bob", "get_history", player="Ирина")

    # Black leaves for good, and White claims the game after a tenth of the clock.
    clock = {"initial_ms": 15_000, "increment_ms": 0}
    left = await start("ada", "eve", "José", LINE, clock=clock)
    for ply, (name, point) in enumerate([("ada", "1/2"), ("eve", "1/4"), ("ada", "3/4")]):
        await ask(name, "move", game=left, ply=ply, points=[point])
    await talk.leave("eve")
    await asyncio.sleep(2)
    await ask("ada", "claim", game=left)

    # A pair that is rated, and one that is too short to be.
    for n in 3, 2:
        pair = await start("ada", "bob", "李明", SQUARE | {"n": n}, rated=True)
        await ask("bob", "resign", game=pair)
        await ask("bob", "resign", game=f"{pair}-2")
    await ask("bob", "get_profile", player="ирина")
    await ask("bob", "get_leaderboard", arena="square")

    # A tournament from which an entrant is removed, and which is then cancelled.
    plan = {"name": "Кубок", "rules": SQUARE, "rated": True, "scoring": "territory"}
    cup = (await ask("ada", "create_tournament", plan=plan, key="cup"))["summary"]["id"]
    await ask("bob", "change_tournament", tournament=cup, action="join")
    await ask("bob", "get_tournament", tournament=cup)
    await ask("ada", "change_tournament", tournament=cup, action="remove", player="李明")
    await ask("ada", "change_tournament", tournament=cup, action="cancel")
    await ask("ada", "get_tournaments")

    # An account's data.
    await ask("ada", "invite", rules=SQUARE, key="invitation")
    await ask("ada", "export_account")
    await ask("ada", "export_account", after=left)

    # A guest takes a name, and the account is deleted.
    welcome = await ask("guest", "hello")
    guest, token = welcome["player"]["name"], welcome["token"]
    await sign_in("named", "ليلى", guest=guest, guest_token=token)
    await talk.wait_until_closed("guest")
    await ask("late", "hello", name=guest, token=token, expect="name_changed")
    await ask("named", "delete_account", name="Ирина", expect="invalid")
    await ask("named", "delete_account", name="ليلى")
    await talk.wait_until_closed("named")
    await sign_in("named", "ليلى", expect="account_deleted")

    await talk.restart("prune", "--older-than", "0")
    await sign_in("ada", "Ирина")
    await ask("ada", "watch", game=left, expect="game_pruned")


async def record_once(encoding):
    with tempfile.TemporaryDirectory() as folder:
        talk = Conversation(encoding, Path(folder) / "voronoi.db")
        await talk.start()
        try:
            await converse(talk)
        finally:
            await talk.stop()
    return talk


def strings_in(data):
    if isinstance(data, dict):
        data = [item for field, item in data.items() if field != "message"]
    if isinstance(data, list):
        return set().union(*map(strings_in, data))
    return {data} if isinstance(data, str) else set()


async def record_transcript(encoding):
    """Return a transcript's lines. The strings that a second run lacks were chosen at random."""
    began_at = round(time() * 1000)
    talk, again = await asyncio.gather(record_once(encoding), record_once(encoding))
    drawn = strings_in(talk.messages) - strings_in(again.messages)
    head = {
        "subprotocol": talk.encoding.subprotocol,
        "began_at": began_at,
        "settings": SETTINGS,
        "drawn": sorted(text for text in drawn if text.removesuffix("-2") not in drawn - {text}),
    }
    return [head, *talk.lines]


RECORDING_BOT = """
import json, sys
with open(sys.argv[1], "w") as log:
    for reply in sys.argv[2:]:
        request = sys.stdin.readline().rstrip("\\n")
        print(json.dumps({"request": request, "reply": reply}), file=log, flush=True)
        print(reply, flush=True)
"""
EXEC_TURNS = [
    (Rules("square", 3), [], [[0.25, 0.5]]),
    (Rules("square", 8, spacing="33/500"), ["1/4,1/2"], ["79/250,1/2"]),
    (Rules("square", 4, batches=2, grid=12), [["0,1", "1/3,2/3"]], [[0.51, 0.49], ["1/6", 1]]),
    (Rules("line", 2), ["1/2"], [0.75]),
]


def record_exec_bot():
    """Return the lines that an `exec:` bot is sent, its replies, and the points that they place."""
    replies = [{"ready": True}, *({"move": move} for _, _, move in EXEC_TURNS)]
    placed = [{}]
    with tempfile.NamedTemporaryFile("r") as log:
        words = sys.executable, "-c", RECORDING_BOT, log.name, *map(json.dumps, replies)
        with closing(load_bot(f"exec:{shlex.join(words)}", seed=1)) as bot:
            for rules, moves, _ in EXEC_TURNS:
                game = Game(rules, moves)
                game.time_left = 5.0
                placed.append({"placed": list(map(format_position, game.check(bot(game))))})
        return [json.loads(line) | more for line, more in zip(log, placed, strict=True)]


if __name__ == "__main__":
    release = release_of(sys.argv[1])
    release.write_lines("wire/exec.jsonl", record_exec_bot())
    for encoding in "json", "msgpack":
        release.write_lines(f"wire/{encoding}.jsonl", asyncio.run(record_transcript(encoding)))
