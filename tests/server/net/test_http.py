import asyncio


async def test_head_has_the_headers_of_get_and_no_body(stage):
    reader, writer = await asyncio.open_connection("127.0.0.1", stage.server.port)
    writer.write(b"HEAD /healthz HTTP/1.1\r\nHost: x\r\n\r\n")
    head = await reader.read()
    writer.close()
    length = len((await stage.http("/healthz"))[2])
    assert head.endswith(b"\r\n\r\n") and f"Content-Length: {length}\r\n".encode() in head
