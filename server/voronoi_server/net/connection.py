"""One TCP connection: an HTTP request and its response, or a WebSocket and its session.

A connection has no task, queue or timer of its own, which keeps ten thousand of them small.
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
from ..time_slices import TimeSlicer
from .connection_limits import RESPONSE_TIMEOUT_SECONDS, ConnectionLimits
from .http import HttpRequest, HttpResponse, refuse_unparsed
from .intake import Intake

# At debug level the library would log frames, and a frame can hold a token.
_QUIET = logging.Logger("websockets.server", logging.WARNING)
log = _QUIET.parent = logging.getLogger(__name__)

_numbers = count()
_LINGER_TICKS = 30
_SPARE_TICKS = 5
_FAST_PING_MS = 20
_BINARY = Opcode.BINARY  # looking up an enum's member is slow
_CHUNK_BYTES = 8192  # parsed at a time


class _WebSocket(ServerProtocol):
    def select_subprotocol(self, subprotocols: Sequence[Subprotocol]) -> Subprotocol | None:
        """Choose the first subprotocol offered that names one of our encodings, if any."""
        return next((name for name in subprotocols if name in CODECS), None)


class Listening(Protocol):
    """What a connection needs from the listener of its port."""

    address_limits: ConnectionLimits
    dispatcher: Dispatching
    intake: Intake
    limits: Limits
    slicer: TimeSlicer
    connections: set["Connection"]
    tick: int
    ping_ticks: int

    def flush_soon(self, connection: "Connection") -> None:
        """Have a connection's buffered messages written in the next iteration of the event loop."""
        ...

    def remove(self, connection: "Connection") -> None: ...


class Connection(asyncio.Protocol):
    """One client's socket.

    Times ending in `_tick` count the listener's sweeps, so a pause of the server times nobody out.
    """

    __slots__ = (
        "_close_tick",
        "_events",
        "_fragments",
        "_half_closed",
        "_is_paused",
        "_is_queued",
        "_last_data_tick",
        "_listener",
        "_opened_tick",
        "_out",
        "_ping",
        "_ping_phase",
        "_request_start",
        "_round_trips",
        "_session",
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
        """`owner` is the address whose share of the event loop this connection uses."""
        self.address: str | None = None
        """The address whose connection limit this connection counts against, if any."""
        self.codec = JSON
        self.is_open = False
        self.lag_ms = self.waited_ms = 0
        self._listener = listener
        self._ws = _WebSocket(max_size=listener.limits.message_bytes_signed_out, logger=_QUIET)
        self._session: Session | None = None
        self._out: list[bytes] = []
        self._fragments: tuple[bool, bytearray] | None = None
        self._ping: tuple[bytes, float] | None = None
        self._round_trips: tuple[int, ...] = ()
        self._ping_phase = next(_numbers)  # spreads out the pings of a burst of arrivals
        self._opened_tick = self._last_data_tick = listener.tick
        self._close_tick: int | None = None
        self._request_start = b""  # kept until the request is parsed
        self._half_closed = False
        self._unread = b""
        self._events: list[Event] = []  # parsed and not yet handled, the next one last
        self._is_queued = self._is_paused = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self.peer = self.owner = (transport.get_extra_info("peername") or ("unknown",))[0]
        self._listener.connections.add(self)
        if refusal := self._count_against_address(None):
            self._respond(refusal, "GET")
            self._close_tick = self._listener.tick + 1

    def data_received(self, data: bytes) -> None:
        """Queue received bytes for parsing, and pause reading if earlier ones are still waiting."""
        self._last_data_tick = self._listener.tick
        if self._is_queued or self._unread or self._events:
            self._unread += data
            self._is_paused = True
            self._transport.pause_reading()
        elif self._close_tick is None or not self._ws.eof_sent:
            self._unread, self._is_queued = data, True
            self._listener.intake.add(self)

    def parse(self, max_bytes: int) -> None:
        """Parse up to `max_bytes` of the unread input into frames or an HTTP request."""
        data, self._unread = self._unread[:max_bytes], self._unread[max_bytes:]
        if not self.is_open:
            if self._ws.eof_sent or self._transport.is_closing():
                self._unread = b""
                return
            self._request_start += data[: _CHUNK_BYTES - len(self._request_start)]
        try:
            self._ws.receive_data(data)
        except Exception:
            self._fail()
        self._events = self._ws.events_received()
        self._events.reverse()

    def handle_next(self) -> None:
        """Handle one frame or request, and queue the rest so that other connections can run."""
        self._is_queued = False
        try:
            if self._unread and not self._events:
                self.parse(_CHUNK_BYTES)
            if self._events:
                event = self._events.pop()
                if type(event) is Frame:
                    self._on_frame(event)
                elif isinstance(event, Request):
                    self._on_request(event)
            if self._ws.writes and not self._events:
                self._send_automatic_reply()
        except Exception:
            self._fail()
        if self._events or self._unread or self._is_paused or self._half_closed:
            self.continue_reading()

    def continue_reading(self) -> None:
        """Queue the handling of input that has been received, unless a sign-in is in progress.

        With no input left, resume reading the socket, or close it if the peer has finished.
        """
        if self._unread or self._events:
            if not self._is_queued and not (self._session and self._session.is_signing_in):
                self._is_queued = True
                self._listener.slicer.queue(self.owner, self.handle_next)
        elif self._half_closed:
            if not self.eof_received():
                self.flush()
                self._transport.close()
        elif self._is_paused and not self._transport.is_closing():
            self._is_paused = False
            self._transport.resume_reading()

    def eof_received(self) -> bool:
        """Return whether to stay open to reply after the peer's EOF, which TLS does not allow."""
        is_answering = self._close_tick is not None and not self._ws.eof_sent
        has_work = is_answering or bool(self._is_queued or self._unread or self._events)
        self._half_closed = has_work and self._transport.can_write_eof()
        return self._half_closed

    def connection_lost(self, exc: Exception | None) -> None:
        self._unread, self._events = b"", []
        self._is_paused = self._half_closed = False
        self._end_session()
        self._listener.remove(self)
        self.release_address()
        self._ws.parser.close()  # the generator refers to its owner, which would await the GC

    def send(self, packet: Packet) -> None:
        """Buffer a message. All that is sent in one iteration of the event loop is one write."""
        if self.is_open:
            if not self._out:
                self._listener.flush_soon(self)
            self._out.append(packet[self.codec])

    def flush(self) -> None:
        """Write the buffered messages, or drop a peer that has too many still unsent."""
        out, self._out, transport = self._out, [], self._transport
        if out and not transport.is_closing():
            backlog = transport.get_write_buffer_size()
            if backlog and self._is_too_far_behind(backlog):
                self.drop("outgoing_bytes")
            else:
                transport.write(b"".join(out))

    def on_signed_in(self) -> None:
        """Lift the message size limit that applies before sign-in, and ping to measure the lag."""
        self._ws.max_message_size = self._listener.limits.message_bytes
        self._send_ping()

    def release_address(self) -> None:
        """Stop counting this connection against its address's limit."""
        if self.address is not None:
            self._listener.address_limits.remove_connection(self.address)
            self.address, self.owner = None, self.peer

    def close(self, code: int, reason: str) -> None:
        """Close the WebSocket with a code and reason, or abort a connection that is not one yet."""
        if self.is_open:
            self._ws.fail(code, reason)
            self._flush_protocol_output()
        elif self._close_tick is None:
            self._transport.abort()

    def drop(self, cause: str) -> None:
        """Abort a slow or silent peer, and count it under the limit that it exceeded."""
        self._listener.address_limits.dropped[cause] += 1
        self.abort()

    def abort(self) -> None:
        """Close the socket at once, with no closing handshake."""
        self.is_open = False
        self._transport.abort()

    def sweep(self, tick: int) -> None:
        """Close the connection if it is overdue to sign in, send data or close, or ping if due.

        `tick` is the listener's count of seconds.
        """
        limits = self._listener.limits
        if self._close_tick is not None:
            if tick > self._close_tick:
                self._transport.abort()
        elif self._session is None or not self._session.is_signed_in:
            if tick - self._opened_tick > limits.sign_in_seconds:
                self._listener.address_limits.dropped["sign_in_seconds"] += 1
                reason = f"Send hello within {limits.sign_in_seconds:g} s (sign_in_seconds)."
                self.close(CloseCode.POLICY_VIOLATION, reason)
        elif tick - self._last_data_tick > limits.silence_seconds:
            self.drop("silence_seconds")
        elif (tick + self._ping_phase) % self._listener.ping_ticks == 0:
            self._send_ping()

    def _fail(self) -> None:
        """Log the exception that is being handled, and abort the connection."""
        log.exception("a connection failed")
        self.abort()

    def _count_against_address(self, request: Request | None) -> HttpResponse | None:
        """Count this connection once its address is known, or return the refusal if over limit."""
        address_limits = self._listener.address_limits
        if self.address is None and (address := address_limits.address(self.peer, request)):
            if refusal := address_limits.add_connection(address):
                return refusal
            self.address = self.owner = address
        return None

    def _is_too_far_behind(self, backlog: int) -> bool:
        """Return whether `backlog` unsent bytes exceed the limit. House bots have none."""
        # A restarted house bot reads all its games, and its opponents decide how big those are.
        is_house = self._session and self._session.player.house
        return backlog > self._listener.limits.outgoing_bytes and not is_house

    def _send_automatic_reply(self) -> None:
        """Send the WebSocket layer's own pong or close frame, or a refusal of malformed HTTP."""
        ws = self._ws
        if ws.state is State.CONNECTING and ws.writes == [b""]:
            ws.writes.insert(0, refuse_unparsed(self._request_start).to_raw("GET").serialize())
        self._flush_protocol_output()

    def _on_frame(self, frame: Frame) -> None:
        """Pass a whole message to the session, collect a fragment, or time a pong."""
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
            (is_text, start), self._fragments = self._fragments or (False, b""), None
            self._on_message(session, bytes(start) + frame.data, is_text)
        elif opcode is not Opcode.CLOSE:
            if not frame.fin:
                self._fragments = self._fragments or (opcode is Opcode.TEXT, bytearray())
                self._fragments[1].extend(frame.data)
            session.count_frame()

    def _on_pong(self, round_trip_ms: int) -> None:
        """Record a ping's round trip, and estimate the network lag as the least of the last four.

        A slow first ping is repeated instead of trusted.
        """
        self._ping, self._round_trips = None, (*self._round_trips[-3:], round_trip_ms)
        if len(self._round_trips) == 1 and round_trip_ms > _FAST_PING_MS:
            self._send_ping()
        else:
            self.lag_ms = min(self._round_trips)

    def _on_message(self, session: Session, payload: bytes, is_text: bool) -> None:
        """Pass a message to the session, or close the connection if its text is not UTF-8."""
        if is_text and not payload.isascii():
            try:
                payload.decode()
            except UnicodeDecodeError:
                self.close(CloseCode.INVALID_DATA, "A text frame must be UTF-8.")
                return
        session.receive(payload, is_text)

    def _on_request(self, request: Request) -> None:
        """Refuse an HTTP request, start answering it, or upgrade it to a WebSocket session."""
        self._request_start = b""
        if self._ws.eof_sent:
            return
        query = self._count_against_address(request) or self._listener.address_limits.validate(
            request, self.address or ""
        )
        if isinstance(query, HttpResponse):
            self._respond(query, request.method)
        elif query.path != "/ws":
            self._close_tick = self._listener.tick + RESPONSE_TIMEOUT_SECONDS + _SPARE_TICKS
            self._listener.dispatcher.tasks.spawn_sliced(
                self.owner, self._answer(query, request.method)
            )
        else:
            response = self._ws.accept(request)
            self._ws.send_response(response)
            request.headers.clear()  # the parser keeps the request for as long as it runs
            if response.status_code == 101:
                self.codec = CODECS.get(self._ws.subprotocol or "", JSON)
                self._flush_protocol_output()
                self.is_open = True
                self._session = Session(self._listener.dispatcher, self, query.address)

    async def _answer(self, query: HttpRequest, method: str) -> None:
        """Route an HTTP request, and send the response."""
        self._respond(await self._listener.address_limits.answer(query), method)

    def _respond(self, page: HttpResponse, method: str) -> None:
        """Send an HTTP response, unless the connection is closing."""
        if not self._ws.eof_sent and not self._transport.is_closing():
            self._ws.send_response(page.to_raw(method))
            self._flush_protocol_output()

    def _send_ping(self) -> None:
        if self.is_open and self._ws.state is State.OPEN:
            self._ping = secrets.token_bytes(4), monotonic()
            self._ws.send_ping(self._ping[0])
            self._flush_protocol_output()

    def _flush_protocol_output(self) -> None:
        """Send the WebSocket layer's output after the buffered messages, and close if it asks."""
        writes = self._ws.data_to_send()
        self._out += writes
        self.flush()
        if b"" in writes:
            self._end_session()
            self._close_tick = self._listener.tick + _LINGER_TICKS
            # Closing outright with input unread would reset the connection, and lose the close
            # frame.
            if self._half_closed or not self._transport.can_write_eof():
                self._transport.close()
            elif not self._transport.is_closing():
                with suppress(OSError):
                    self._transport.write_eof()

    def _end_session(self) -> None:
        """Mark the connection as closed, and queue the end of its session."""
        self.is_open = False
        if session := self._session:
            self._session = None
            self._listener.slicer.queue(self.owner, session.end)  # never during a broadcast
