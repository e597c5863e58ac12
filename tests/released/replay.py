"""Sending a transcript's requests to today's server, and comparing what comes back."""

import asyncio
import json
from collections import defaultdict, deque
from contextlib import AsyncExitStack
from datetime import datetime
from time import monotonic, time

import msgpack
from websockets.asyncio.client import connect

from tests.released.pinned import differences, is_same
from tests.released.serving import operate, serve

EVENTS = {"started", "moved", "resumed", "ended", "challenged", "offer_closed", "lobby_update"}
NOTIFICATIONS = {"absence", "rated", "tournament_ended"}
_INSTANTS = {"at", "since", "now", "created_at", "started_at", "expires_at", "ends_at"}
_DATES = {"started_at", "ended_at"}  # as text, in a record
_DURATIONS = {"white_ms", "black_ms", "charged_ms", "lag_ms", "refund_ms"}
_GROWING_LISTS = {"features", "arenas"}
_SLACK_MS = 30_000


class Encoding:
    """Converts between messages, frames, and the text that stands for a frame in a transcript."""

    def __init__(self, name):
        self.subprotocol, self.is_binary = f"voronoi.v1.{name}", name == "msgpack"

    def frame(self, text):
        return bytes.fromhex(text) if self.is_binary else text

    def text(self, frame):
        return frame.hex() if self.is_binary else frame

    def load(self, frame):
        assert isinstance(frame, bytes) == self.is_binary
        return msgpack.unpackb(frame) if self.is_binary else json.loads(frame)

    def dump(self, message):
        return msgpack.packb(message) if self.is_binary else json.dumps(message)


class Transcript(Encoding):
    """`drawn` has the strings that the server chose: ids, a guest's name, tokens and openings."""

    def __init__(self, release, encoding):
        super().__init__(encoding)
        head, *self.lines = release.read_lines(f"wire/{encoding}.jsonl")
        self.subprotocol, self.began_at = head["subprotocol"], head["began_at"]
        self.drawn, self.settings = set(head["drawn"]), head.get("settings", {})
        self.received = [self.frame(line["received"]) for line in self.lines if "received" in line]
        self.types = {self.load(frame)["type"] for frame in self.received}


def _stream_of(message):
    """Return the name of the stream within which the protocol promises a message its order."""
    if message["type"] in NOTIFICATIONS:
        return message["type"]
    return "events" if message["type"] in EVENTS else "replies"


class Connection:
    """A socket, and the messages that have arrived on it and await comparison, by stream."""

    def __init__(self, socket, transcript):
        self.socket, self._transcript = socket, transcript
        self.streams = defaultdict(deque)
        self.request = None

    async def take(self, stream):
        async with asyncio.timeout(20):
            while not self.streams[stream]:
                message = self._transcript.load(await self.socket.recv())
                if message["type"] in {
                    "pong",
                    *EVENTS,
                    *self._transcript.types,
                }:  # else a newer type
                    self.streams[_stream_of(message)].append(message)
        return self.streams[stream].popleft()


class Replay:
    def __init__(self, transcript, database):
        self._transcript, self._database = transcript, database
        self._shift_ms = time() * 1000 - transcript.began_at
        self._drawn_today = {}
        self._connections = {}

    async def run(self):
        async with AsyncExitStack() as self._stack:
            await self._start()
            for number, line in enumerate(self._transcript.lines, 2):
                if "restart" in line:
                    await self._stop()
                    if "command" in line:
                        operate(*line["command"], "--database", self._database)
                    await self._start()
                elif "leaves" in line:
                    await self._connections.pop(line["on"]).socket.close()
                elif "close_code" in line:
                    socket = self._connections.pop(line["on"]).socket
                    await asyncio.wait_for(socket.wait_closed(), 20)
                    assert socket.close_code == line["close_code"], f"line {number}"
                elif "sent" in line:
                    await self._send(await self._connection(line["on"]), line["sent"])
                else:
                    found = await self._compare(self._connections[line["on"]], line["received"])
                    assert not found, f"line {number}: {found}"
            await self._stop()

    async def _start(self):
        server = serve(self._database, **self._transcript.settings)
        self._server = await self._stack.enter_async_context(server)

    async def _stop(self):
        for name, connection in self._connections.items():
            await connection.socket.send(self._transcript.dump({"type": "ping", "id": 0}))
            reply = await connection.take("replies")
            assert reply["type"] == "pong", f"{name} got a further reply: {reply}"
            events = [event for stream in connection.streams.values() for event in stream]
            assert not events, f"{name} got further events: {events}"
        self._connections.clear()
        await self._stack.aclose()

    async def _connection(self, name):
        if name not in self._connections:
            url, wanted = f"ws://127.0.0.1:{self._server.port}/ws", self._transcript.subprotocol
            socket = await self._stack.enter_async_context(
                connect(url, subprotocols=[wanted], proxy=None)
            )
            assert socket.subprotocol == wanted
            self._connections[name] = Connection(socket, self._transcript)
        return self._connections[name]

    async def _send(self, connection, text):
        """Send a frame byte for byte, unless it names something that the server chose."""
        frame = self._transcript.frame(text)
        try:
            released = self._transcript.load(frame)
        except ValueError:
            released = {}
        today = {field: self._translate(value) for field, value in released.items()}
        if today != released:
            frame = self._transcript.dump(today)
        connection.request = today.get("type", ""), frame
        await connection.socket.send(frame)

    async def _compare(self, connection, text):
        released = self._transcript.load(self._transcript.frame(text))
        if (stream := _stream_of(released)) != "replies":
            return differences(released, await connection.take(stream), self._same)
        kind, frame = connection.request
        deadline = monotonic() + 10
        while True:
            today = await connection.take("replies")
            found = differences(_in_order(released), _in_order(today), self._same)
            # Ratings and standings follow a game's end by a moment, so a query is asked again.
            # So is a claim, which succeeds only after a wait.
            if not found or not kind.startswith(("get_", "claim")) or monotonic() > deadline:
                return found
            await asyncio.sleep(0.02)
            await connection.socket.send(frame)

    def _translate(self, value):
        if not isinstance(value, str):
            return value
        first = value.removesuffix("-2")  # a pair's second game is named after its first
        return self._drawn_today.get(first, first) + value[len(first) :]

    def _same(self, field, released, today):
        if field in _GROWING_LISTS and type(released) is type(today) is list:
            return set(released) <= set(today)
        if type(released) is type(today) is int:
            if field in _INSTANTS:
                return abs(today - released - self._shift_ms) < _SLACK_MS
            if field in _DURATIONS:
                return abs(today - released) < _SLACK_MS
        if type(released) is type(today) is str:
            if field == "message":  # for people, whereas the code is stable
                return bool(today)
            if field in _DATES:
                elapsed = datetime.fromisoformat(today) - datetime.fromisoformat(released)
                return abs(elapsed.total_seconds() * 1000 - self._shift_ms) < _SLACK_MS
            if released in self._transcript.drawn:
                self._drawn_today.setdefault(released, today)
        return is_same(field, self._translate(released), today)


def _in_order(reply):
    """Return the reply with any leaderboard sorted by name, since its order is not pinned."""
    if reply["type"] != "leaderboard":
        return reply
    return reply | {"ratings": sorted(reply["ratings"], key=lambda rating: rating["name"])}
