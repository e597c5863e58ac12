"""Every proxy here is a port on loopback, and so is every server."""

import asyncio
import os

import pytest

from tests.support.processes import free_port
from voronoi_client import VoronoiError, connect


@pytest.fixture
def refusal(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)

    async def refusal(variable, proxy):
        monkeypatch.setenv(variable, proxy)
        with pytest.raises(VoronoiError) as caught:
            await connect(f"127.0.0.2:{free_port()}")  # which the library does not take for local
        assert "hunter" not in str(caught.value) and caught.value.__cause__ is None
        return str(caught.value)

    return refusal


@pytest.mark.parametrize("variable", ["HTTPS_PROXY", "http_proxy"])
async def test_a_dead_proxy_is_named_without_its_password(refusal, variable):
    port = free_port()
    message = await refusal(variable, f"http://ada:hunter2@127.0.0.1:{port}")
    assert f"through the proxy http://127.0.0.1:{port}: connection refused" in message


@pytest.mark.parametrize(
    "proxy",
    [
        "ada:hunter2@127.0.0.1:1",
        "http://ada:hunter/2@127.0.0.1:1",
        "http://ada:hunter@2@127.0.0.1:port",
        "ftp://ada:hunter2@127.0.0.1:1",
        "http://hunter2@127.0.0.1:1",
        "http://ada:hunter2@127.0.0.1:1/path",
    ],
)
async def test_a_malformed_proxy_is_named_without_its_password(refusal, proxy):
    assert (
        "127.0.0.1:" in (message := await refusal("HTTPS_PROXY", proxy))
        and "like http://" in message
    )


@pytest.mark.parametrize("variable", ["HTTPS_PROXY", "SOCKS_PROXY", "ALL_PROXY"])
async def test_a_socks_proxy_says_what_to_install(refusal, variable):
    message = await refusal(variable, "socks5://ada:hunter2@127.0.0.1:1")
    assert "socks5://127.0.0.1:1" in message and "pip install" in message


async def test_a_proxy_that_refuses_is_quoted(refusal):
    async def refuse(reader, writer):
        await reader.readuntil(b"\r\n\r\n")
        writer.write(b"HTTP/1.1 407 Proxy Authentication Required\r\n\r\n")
        writer.close()

    async with await asyncio.start_server(refuse, "127.0.0.1", 0) as proxy:
        port = proxy.sockets[0].getsockname()[1]
        message = await refusal("HTTPS_PROXY", f"http://ada:hunter2@127.0.0.1:{port}")
    assert "through the proxy" in message and "407" in message
