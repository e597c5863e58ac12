"""One TCP connection: an HTTP request and its answer, or a WebSocket and its session.

There is no task, queue or timer for each connection, which keeps ten thousand of them small.
"""

import asyncio
import logging
import secrets
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from time import monotonic
from typing import Protocol, cast

from websockets.frames import CloseCode, Frame, Opcode
from websockets.http11 import Request
from websockets.protocol import Event, State
from websockets.server import ServerProtocol
from websockets.typing import Subprotocol

from voronoi_protocol.codecs import CODECS, JSON

from ..sessions.packets import Packet
from ..sessions.session import Dispatching, Session
from ..settings import Limits
from ..time_slices import Turns
from .admission import ANSWER_SECONDS, Admission
from .http import HttpRequest, HttpResponse, refuse_unparsed
from .intake import Intake

# At debug level the library would log frames, and a frame can hold a token.
_QUIET = logging.Logger("websockets.server", logging.WARNING)
log = _QUIET.parent = logging.getLogger(__name__)

_numbers = count()
_LINGER_TICKS = 30
_SPARE_TICKS = 5
_QUICK_MS = 20
_BINARY = Opcode.BINARY  # to look an enum's member up is slow
_SLICE = 8192  # bytes parsed in one piece


class _Protocol(ServerProtocol):
    def select_subprotocol(self, subprotocols: Sequence[Subprotocol]) -> Subprotocol | None:
        return next((name for name in subprotocols if name in CODECS), None)


class Listening(Protocol):
    """What the connections of one port share."""

    admission: Admission
    dispatcher: Dispatching
    intake: Intake
    limits: Limits
    turns: Turns
    connections: set["Connection"]
    tick: int
    ping_ticks: int

    def flush_soon(self, connection: "Connection") -> None: ...
    def depart(self, connection: "Connection") -> None: ...


class Connection(asyncio.Protocol):
    """Times ending in `_tick` count the listener's sweeps, so a server's own pause ages nobody."""

    __slots__ = (
        "_close_tick",
        "_events",
        "_half_closed",
        "_heard_tick",
        "_is_paused",
        "_is_queued",
        "_listener",
        "_opened_tick",
        "_out",
        "_pieces",
        "_ping",
        "_ping_phase",
        "_round_trips",
        "_session",
        "_start",
        "_transport",
        "_unread",
        "_ws",
        "address",
        "codec",
        "is_open",
        "lag_ms",
        "owner",
        "peer",
        "waited_ms",
    )

    def __init__(self, listener: Listening) -> None:
        self.peer = self.owner = ""
        """`owner` is whose share of the event loop it uses."""
        self.address: str | None = None
        """Set while this connection counts against an address."""
        self.codec = JSON
        self.is_open = False
        self.lag_ms = self.waited_ms = 0
        self._listener = listener
        self._ws = _Protocol(max_size=listener.limits.message_bytes_signed_out, logger=_QUIET)
        self._session: Session | None = None
        self._out: list[bytes] = []
        self._pieces: tuple[bool, bytearray] | None = None
        self._ping: tuple[bytes, float] | None = None
        self._round_trips: tuple[int, ...] = ()
        self._ping_phase = next(_numbers)  # a crowd that came at once is pinged in turns
        self._opened_tick = self._heard_tick = listener.tick
        self._close_tick: int | None = None
        self._start = b""  # of a request, until it is parsed
        self._half_closed = False
        self._unread = b""
        self._events: list[Event] = []  # parsed and not yet handled, the next one last
        self._is_queued = self._is_paused = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self.peer = self.owner = (transport.get_extra_info("peername") or ("unknown",))[0]
        self._listener.connections.add(self)
        if refusal := self._count(None):
            self._respond(refusal, "GET")
            self._close_tick = self._listener.tick + 1

    def data_received(self, data: bytes) -> None:
        self._heard_tick = self._listener.tick
        if self._is_queued or self._unread or self._events:
            self._unread += data
            self._is_paused = True
            self._transport.pause_reading()
        elif self._close_tick is None or not self._ws.eof_sent:
            self._unread, self._is_queued = data, True
            self._listener.intake.add(self)

    def parse(self, most: int) -> None:
        data, self._unread = self._unread[:most], self._unread[most:]
        if not self.is_open:
            if self._ws.eof_sent or self._transport.is_closing():
                self._unread = b""
                return
            self._start += data[: _SLICE - len(self._start)]
        try:
            self._ws.receive_data(data)
        except Exception:
            self._fail()
        self._events = self._ws.events_received()
        self._events.reverse()

    def take(self) -> None:
        """One frame or request, so that others can have a turn before the next."""
        self._is_queued = False
        try:
            if self._unread and not self._events:
                self.parse(_SLICE)
            if self._events:
                event = self._events.pop()
                if type(event) is Frame:
                    self._on_frame(event)
                elif isinstance(event, Request):
                    self._on_request(event)
            if self._ws.writes and not self._events:
                self._answer_own()
        except Exception:
            self._fail()
        if self._events or self._unread or self._is_paused or self._half_closed:
            self.read_on()

    def read_on(self) -> None:
        """Have the rest taken in its turn, unless it must wait for a hello's answer."""
        if self._unread or self._events:
            if not self._is_queued and not (self._session and self._session.is_signing_in):
                self._is_queued = True
                self._listener.turns.queue(self.owner, self.take)
        elif self._half_closed:
            if not self.eof_received():
                self.flush()
                self._transport.close()
        elif self._is_paused and not self._transport.is_closing():
            self._is_paused = False
            self._transport.resume_reading()

    def eof_received(self) -> bool:
        """A peer that has said all still gets its answer, except over TLS, which closes whole."""
        is_answering = self._close_tick is not None and not self._ws.eof_sent
        is_due = is_answering or bool(self._is_queued or self._unread or self._events)
        self._half_closed = is_due and self._transport.can_write_eof()
        return self._half_closed

    def connection_lost(self, exc: Exception | None) -> None:
        self._unread, self._events = b"", []
        self._is_paused = self._half_closed = False
        self._leave()
        self._listener.depart(self)
        self.exempt()
        self._ws.parser.close()  # the generator refers to its owner, which would await the GC

    def send(self, packet: Packet) -> None:
        """All that is sent in one turn of the loop leaves in one write."""
        if self.is_open:
            if not self._out:
                self._listener.flush_soon(self)
            self._out.append(packet[self.codec])

    def flush(self) -> None:
        out, self._out, transport = self._out, [], self._transport
        if out and not transport.is_closing():
            backlog = transport.get_write_buffer_size()
            if backlog and self._is_too_far_behind(backlog):
                self.drop("outgoing_bytes")
            else:
                transport.write(b"".join(out))

    def signed_in(self) -> None:
        self._ws.max_message_size = self._listener.limits.message_bytes
        self._send_ping()

    def exempt(self) -> None:
        """Stop counting against an address."""
        if self.address is not None:
            self._listener.admission.uncount(self.address)
            self.address, self.owner = None, self.peer

    def close(self, code: int, reason: str) -> None:
        """Say why, and read no more."""
        if self.is_open:
            self._ws.fail(code, reason)
            self._write_own()
        elif self._close_tick is None:
            self._transport.abort()

    def drop(self, cause: str) -> None:
        """Cut off a peer that would not hear a goodbye."""
        self._listener.admission.dropped[cause] += 1
        self.abort()

    def abort(self) -> None:
        self.is_open = False
        self._transport.abort()

    def sweep(self, tick: int) -> None:
        limits = self._listener.limits
        if self._close_tick is not None:
            if tick > self._close_tick:
                self._transport.abort()
        elif self._session is None or not self._session.is_signed_in:
            if tick - self._opened_tick > limits.sign_in_seconds:
                self._listener.admission.dropped["sign_in_seconds"] += 1
                reason = f"Send hello within {limits.sign_in_seconds:g} s (sign_in_seconds)."
                self.close(CloseCode.POLICY_VIOLATION, reason)
        elif tick - self._heard_tick > limits.silence_seconds:
            self.drop("silence_seconds")
        elif (tick + self._ping_phase) % self._listener.ping_ticks == 0:
            self._send_ping()

    def _fail(self) -> None:
        log.exception("a connection failed")
        self.abort()

    def _count(self, request: Request | None) -> HttpResponse | None:
        admission = self._listener.admission
        if self.address is None and (address := admission.address(self.peer, request)):
            if refusal := admission.count(address):
                return refusal
            self.address = self.owner = address
        return None

    def _is_too_far_behind(self, backlog: int) -> bool:
        # A house bot that starts again reads all its games, whose size is for its opponents to set.
        is_house = self._session and self._session.player.house
        return backlog > self._listener.limits.outgoing_bytes and not is_house

    def _answer_own(self) -> None:
        """The WebSocket layer has something to say of its own: a pong, a goodbye or a refusal."""
        ws = self._ws
        if ws.state is State.CONNECTING and ws.writes == [b""]:
            ws.writes.insert(0, refuse_unparsed(self._start).response("GET").serialize())
        self._write_own()

    def _on_frame(self, frame: Frame) -> None:
        session, opcode = self._session, frame.opcode
        if session is None or not self.is_open:
            return
        if frame.fin and opcode is _BINARY:
            session.receive(bytes(frame.data), False)
        elif frame.fin and opcode is Opcode.TEXT:
            self._on_message(session, bytes(frame.data), True)
        elif opcode is Opcode.PONG and self._ping and frame.data == self._ping[0]:
            self._on_pong(round((monotonic() - self._ping[1]) * 1000))
        elif frame.fin and opcode is Opcode.CONT:
            (is_text, start), self._pieces = self._pieces or (False, b""), None
            self._on_message(session, bytes(start) + frame.data, is_text)
        elif opcode is not Opcode.CLOSE:
            if not frame.fin:
                self._pieces = self._pieces or (opcode is Opcode.TEXT, bytearray())
                self._pieces[1].extend(frame.data)
            session.count_frame()

    def _on_pong(self, round_trip_ms: int) -> None:
        """The least of the last few counts, so a slow first one is measured again at once."""
        self._ping, self._round_trips = None, (*self._round_trips[-3:], round_trip_ms)
        if len(self._round_trips) == 1 and round_trip_ms > _QUICK_MS:
            self._send_ping()
        else:
            self.lag_ms = min(self._round_trips)

    def _on_message(self, session: Session, payload: bytes, is_text: bool) -> None:
        if is_text and not payload.isascii():
            try:
                payload.decode()
            except UnicodeDecodeError:
                self.close(CloseCode.INVALID_DATA, "A text frame must be UTF-8.")
                return
        session.receive(payload, is_text)

    def _on_request(self, request: Request) -> None:
        self._start = b""
        if self._ws.eof_sent:
            return
        query = self._count(request) or self._listener.admission.examine(
            request, self.address or ""
        )
        if isinstance(query, HttpResponse):
            self._respond(query, request.method)
        elif query.path != "/ws":
            self._close_tick = self._listener.tick + ANSWER_SECONDS + _SPARE_TICKS
            self._listener.dispatcher.tasks.spawn_in_turns(
                self.owner, self._answer(query, request.method)
            )
        else:
            response = self._ws.accept(request)
            self._ws.send_response(response)
            request.headers.clear()  # the parser keeps the request for as long as it runs
            if response.status_code == 101:
                self.codec = CODECS.get(self._ws.subprotocol or "", JSON)
                self._write_own()
                self.is_open = True
                self._session = Session(self._listener.dispatcher, self, query.address)

    async def _answer(self, query: HttpRequest, method: str) -> None:
        self._respond(await self._listener.admission.answer(query), method)

    def _respond(self, page: HttpResponse, method: str) -> None:
        if not self._ws.eof_sent and not self._transport.is_closing():
            self._ws.send_response(page.response(method))
            self._write_own()

    def _send_ping(self) -> None:
        if self.is_open and self._ws.state is State.OPEN:
            self._ping = secrets.token_bytes(4), monotonic()
            self._ws.send_ping(self._ping[0])
            self._write_own()

    def _write_own(self) -> None:
        """Send what the WebSocket layer has to say, after the messages that came before it."""
        writes = self._ws.data_to_send()
        self._out += writes
        self.flush()
        if b"" in writes:
            self._leave()
            self._close_tick = self._listener.tick + _LINGER_TICKS
            # Closing outright with input unread would reset the connection, goodbye and all.
            if self._half_closed or not self._transport.can_write_eof():
                self._transport.close()
            elif not self._transport.is_closing():
                with suppress(OSError):
                    self._transport.write_eof()

    def _leave(self) -> None:
        self.is_open = False
        if session := self._session:
            self._session = None
            self._listener.turns.queue(self.owner, session.end)  # not in somebody's broadcast
