"""Requests as proxies and small tools really send them."""

import asyncio
import socket
from ipaddress import ip_network

import pytest
from websockets.frames import Frame, Opcode

from tests.support.waiting import until
from voronoi_server import CannotStart
from voronoi_server.net.origins import client_address, origin_allowed


async def exchange(stage, request, half_close=False):
    reader, writer = await asyncio.open_connection("127.0.0.1", stage.server.port)
    writer.write(request)
    if half_close:
        writer.write_eof()
    async with asyncio.timeout(10):
        answer = await reader.read()
    writer.close()
    return answer


@pytest.mark.parametrize("path", ["/healthz", "/api/leaderboards/line", "/api/schema"])
async def test_a_request_followed_by_a_half_close_is_answered_whole(stage, path):
    answer = await exchange(stage, f"GET {path} HTTP/1.0\r\n\r\n".encode(), half_close=True)
    assert answer.startswith(b"HTTP/1.1 200") and answer.endswith((await stage.http(path))[2])
    await until(lambda: not stage.server._listener.connections, 5)


@pytest.mark.parametrize(
    ("head", "status"),
    [
        (b"GET http://example.org/api/lobby?x=1 HTTP/1.1", 200),
        (b"GET HTTPS://example.org:443 HTTP/1.1", 200),
        (b"GET http://example.org/api/games/none HTTP/1.1", 404),
        (b"GET http://[/ HTTP/1.1", 400),
        (b"GET healthz HTTP/1.1", 400),
        (b"GET  HTTP/1.1", 400),
        (b"GET /", 400),
        (b"GET /a b HTTP/1.1", 400),
        (b"GET /\xff HTTP/1.1", 400),
        (b"G{T / HTTP/1.1", 400),
        (b"\x16\x03\x01 hello", 400),
        (b"GET / HTTP/1.1\r\nno colon", 400),
        (b"GET / HTTP/1.1\r\nContent-Length: 1", 400),
        (b"POST / HTTP/1.1\r\nContent-Length: 1", 405),
        (b"PUT / HTTP/1.1\r\nTransfer-Encoding: chunked", 405),
        (b"OPTIONS * HTTP/1.1", 405),
    ],
)
async def test_each_form_of_request_gets_its_status(stage, head, status):
    assert (await exchange(stage, head + b"\r\n\r\n")).startswith(b"HTTP/1.1 %d" % status)


async def test_an_absolute_target_names_the_host_that_an_origin_is_held_against(stage):
    reader, writer = await asyncio.open_connection("127.0.0.1", stage.server.port)
    writer.write(
        b"GET http://example.org/ws HTTP/1.1\r\nHost: inner\r\nOrigin: http://example.org\r\n"
        b"Upgrade: websocket\r\nConnection: upgrade\r\nSec-WebSocket-Version: 13\r\n"
        b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
    )
    assert (await reader.readline()).startswith(b"HTTP/1.1 101")
    writer.close()


def send_text(wire, *pieces):
    for k, piece in enumerate(pieces):
        frame = Frame(Opcode.CONT if k else Opcode.TEXT, piece, fin=k == len(pieces) - 1)
        wire.socket.transport.write(frame.serialize(mask=True))


@pytest.mark.parametrize("encoding", ["json", "msgpack"])
@pytest.mark.parametrize("pieces", [[b"\xff"], [b'"\xed\xa0\x80"'], [b'"', b"\xc3"]])
async def test_text_that_is_not_utf_8_closes_with_1007(stage, encoding, pieces):
    wire = await stage.socket(subprotocols=[f"voronoi.v1.{encoding}"])
    send_text(wire, *pieces)
    assert await wire.close_code() == 1007


async def test_a_character_may_be_split_between_fragments(stage):
    wire = await stage.wire()
    send_text(wire, b'{"id":5,"type":"\xc3', b'\xa9"}')
    await wire.expect("error", id=5, code="unknown_type")


@pytest.mark.parametrize(
    ("origin", "host", "listed", "allowed"),
    [
        ("https://example.org", "example.org:443", [], True),
        ("http://example.org", "Example.org:80", [], True),
        ("https://example.org:443", "example.org", [], True),
        ("https://[::1]", "[::1]:443", [], True),
        ("https://other.example", "example.org", ["https://other.example:443/"], True),
        ("https://example.org", "example.org:80", [], False),
        ("http://example.org", "example.org:443", [], False),
        ("https://example.org:8443", "example.org", [], False),
        ("https://example.org", "example.org:4443", [], False),
        ("http://other.example", "example.org", ["https://other.example"], False),
        ("null", "", [], False),
    ],
)
def test_a_default_port_is_the_same_written_or_not(origin, host, listed, allowed):
    assert origin_allowed([origin], [host], listed) == allowed


@pytest.mark.parametrize(
    ("forwarded", "address"),
    [
        ("203.0.113.7:51234", "203.0.113.7"),
        ("[2001:db8::7]:51234", "2001:db8::/64"),
        ("[2001:db8::7]", "2001:db8::/64"),
        ("2001:db8::7:443", "2001:db8::/64"),
        ("[::ffff:203.0.113.7]:1", "203.0.113.7"),
        ("192.0.2.1, 203.0.113.7:51234, 10.0.0.2:80", "203.0.113.7"),
        ("192.0.2.1, unknown:80", "10.0.0.1"),
    ],
)
def test_a_forwarded_address_may_have_a_port(forwarded, address):
    assert client_address("10.0.0.1", [forwarded], [ip_network("10.0.0.0/8")]) == address


async def test_a_port_in_use_is_reported_in_the_words_of_the_system(empty_stage, monkeypatch):
    def bind_as_windows_does(self, address):
        raise OSError(10048, "Only one usage of each socket address is normally permitted")

    monkeypatch.setattr(socket.socket, "bind", bind_as_windows_does)
    with pytest.raises(CannotStart, match=r"port 0: [Oo]nly one usage of each"):
        await empty_stage.start()
