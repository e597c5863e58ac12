"""The released conversations: over the WebSocket in each encoding, and with an `exec:` bot."""

import json
import shlex
import sys
from contextlib import closing

import pytest

from tests.released.pinned import differences, read_lines
from tests.released.replay import Replay, Transcript
from voronoi_client.bots import load_bot
from voronoi_client.bots.external import BotFault
from voronoi_protocol import Game, Rules, format_position
from voronoi_protocol.codecs import CODECS

RECITING_BOT = """
import json, sys
lines = map(json.loads, open(sys.argv[1]))
replies = [line["reply"] for line in lines]
with open(sys.argv[2], "w") as heard:
    for reply in replies:
        print(sys.stdin.readline(), end="", file=heard, flush=True)
        print(reply, flush=True)
"""


@pytest.fixture(params=["json", "msgpack"])
def transcript(request, release):
    return Transcript(release, request.param)


@pytest.mark.slow
async def test_the_released_requests_get_the_released_answers(transcript, tmp_path):
    await Replay(transcript, tmp_path / "voronoi.db").run()


def test_the_released_servers_frames_decode_with_nothing_lost(transcript):
    codec = CODECS[transcript.subprotocol]
    assert len(transcript.types) == 20
    for frame in transcript.received:
        message = codec.decode_message(frame)
        assert message is not None, frame
        assert differences(transcript.load(frame), codec.load(codec.encode(message))) == []


def test_an_exec_bot_is_asked_and_understood_as_it_was(release, tmp_path):
    start, *turns = read_lines(lines := release.folder / "wire/exec.jsonl")
    script, heard = tmp_path / "reciting.py", tmp_path / "heard.jsonl"
    script.write_text(RECITING_BOT)
    command = shlex.join(map(str, [sys.executable, script, lines, heard]))
    with closing(load_bot(f"exec:{command}", seed=1)) as bot:
        for turn in turns:
            request = json.loads(turn["request"])
            game = Game(Rules(**request["rules"]))
            for batch in request["moves"]:
                game.play(batch)
            game.time_left, game.increment = request["time_left"], request["increment"]
            if "placed" in turn:
                placed = game.check(bot(game))
                assert [format_position(point) for point in placed] == turn["placed"]
            else:
                with pytest.raises(BotFault, match=json.loads(turn["reply"])["error"]):
                    bot(game)
    released = [json.loads(line["request"]) for line in (start, *turns)]
    assert differences(released, read_lines(heard)) == []
    assert heard.read_text().isascii() and " " not in heard.read_text()
