import json
from random import Random

import msgpack
import pytest

from voronoi_protocol import BadMessage, IllegalMove, Rules, format_position, parse_position
from voronoi_protocol.codecs import JSON, MSGPACK
from voronoi_protocol.messages import Clock, Hello, Lobby, Move, Ok, Request, Seek, Watch
from voronoi_protocol.messages.registry import REQUESTS

CODECS = pytest.mark.parametrize("codec", [JSON, MSGPACK], ids=["json", "msgpack"])
SAMPLES = [
    Hello(id=1, name="ada", token="x" * 40, bot=True),
    Seek(id=2, rules=Rules("line", 3, [1, 1, 2, 2], grid=12), clock=Clock.parse("5m+2")),
    Move(id=3, game="abc", ply=0, points=["1/4", 0.5, 1]),
    Watch(game="abc", since=3),
]


@CODECS
@pytest.mark.parametrize("message", SAMPLES, ids=lambda message: message.type)
def test_a_request_comes_back_as_it_was_sent(codec, message):
    assert codec.decode_request(codec.encode(message)) == message


@CODECS
@pytest.mark.parametrize(
    ("data", "code", "words"),
    [
        ({"id": 7}, "malformed", '"type"'),
        ({"id": 7, "type": "dance"}, "unknown_type", "'dance'"),
        ({"id": 7, "type": "watch"}, "invalid", "needs the field 'game'"),
        ({"id": 7, "type": "ping", "colour": 1}, "invalid", "no field 'colour'"),
        ({"id": 7, "type": "watch", "game": "a", "since": "1"}, "invalid", "'since'"),
        ({"id": 7, "type": "watch", "game": "a\0"}, "invalid", "'game'"),
        ({"id": 7, "type": "seek", "rules": {"arena": "line", "n": 101}}, "invalid_rules", "100"),
        ({"id": 7, "type": "seek", "rules": {"arena": "cube", "n": 1}}, "invalid_rules", "cube"),
    ],
)
def test_a_bad_request_is_refused_with_its_id_and_the_cause(codec, data, code, words):
    with pytest.raises(BadMessage) as caught:
        codec.decode_request(codec.dump(data))
    assert (caught.value.code, caught.value.request_id) == (code, 7)
    assert words in str(caught.value)


def test_a_token_is_in_no_error_and_no_repr():
    secret = "s3cret" * 50
    with pytest.raises(BadMessage) as caught:
        JSON.decode_request(json.dumps({"type": "hello", "name": "a", "token": secret}))
    assert "s3cret" not in str(caught.value) + repr(Hello(token=secret[:40]))


@CODECS
def test_a_client_ignores_what_it_does_not_know(codec):
    assert codec.decode_message(codec.dump({"type": "fireworks"})) is None
    assert codec.decode_message(codec.dump({"type": "ok", "id": 1, "mood": "good"})) == Ok(id=1)
    seek = {"id": "a", "kind": "seek", "by": {"name": "b"}, "clock": {"initial_ms": 1000}}
    seeks = [seek | {"rules": {"arena": arena, "n": 2}} for arena in ("torus", "line")]
    counts = {"players": 1, "seeks": 2, "games": 0}
    data = {"type": "lobby", "counts": counts, "players": [], "seeks": seeks, "games": []}
    lobby = codec.decode_message(codec.dump(data))
    assert isinstance(lobby, Lobby)
    assert [offer.rules.arena for offer in lobby.seeks] == ["line"]


@pytest.mark.parametrize(
    ("codec", "payload"), [(JSON, b"[" * 100_000), (MSGPACK, b"\x91" * 100_000)]
)
def test_deep_nesting_is_refused(codec, payload):
    with pytest.raises(BadMessage, match=r"recursion limit|nested too deeply"):
        codec.decode_request(payload)


def mutate(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.randint(0, 3)] = rng.randbytes(rng.randint(0, 3))
    return bytes(data)


def any_value(rng, depth=0):
    plain = [None, True, -1, 0, 3, 2**63, 0.5, "", "line", "free", "\0\x1b", "1/0", "x" * 300]
    if depth > 2 or rng.random() < 0.6:
        return rng.choice(plain)
    names = "arena", "n", "batches", "grid", "initial_ms", "rules", "name"
    values = [any_value(rng, depth + 1) for _ in range(rng.randint(0, 4))]
    return values if rng.random() < 0.4 else {rng.choice(names): value for value in values}


@CODECS
def test_fuzzed_frames_give_a_request_or_a_printable_refusal(codec):
    rng, accepted = Random(1), 0
    frames = [mutate(codec.encode(rng.choice(SAMPLES)), rng) for _ in range(6000)]
    for model in rng.choices(list(REQUESTS.values()), k=6000):
        data = {name: any_value(rng) for name in model.model_fields if rng.random() < 0.6}
        frames.append(codec.dump(data | {"type": model.model_fields["type"].default}))
    frames += [msgpack.packb({"type": "ping", b"\xff": msgpack.ExtType(1, b"")}), b"\xd6\xff1234"]
    for frame in frames:
        try:
            request = codec.decode_request(frame)
        except BadMessage as error:
            assert str(error).isprintable() and len(str(error)) < 600
        else:
            assert isinstance(request, Request)
            accepted += 1
    assert 100 < accepted < len(frames) - 100


def test_fuzzed_positions_are_read_exactly_or_refused():
    rng, read = Random(2), 0
    pieces = [*"0123456789" * 2, *"./%eE+- _,\t\0٣²", "9" * 30, "e999999999", "nan", "inf", "1/0"]
    for _ in range(20_000):
        text = "".join(rng.choices(pieces, k=rng.randint(0, 7)))
        try:
            position = parse_position(text)
        except IllegalMove as error:
            assert error.code == "unreadable"
        else:
            assert parse_position(format_position(position), max_digits=10_000) == position
            read += 1
    assert 1000 < read < 19_000


@pytest.mark.parametrize(
    ("text", "initial", "increment"),
    [("60+1", 60_000, 1000), ("5m+2", 300_000, 2000), (" 0.5 + 0.01 ", 500, 10), ("9", 9000, 0)],
)
def test_a_clock_reads_as_seconds(text, initial, increment):
    assert Clock.parse(text) == Clock(initial_ms=initial, increment_ms=increment)


@pytest.mark.parametrize("text", ["", "fast", "0", "-1+1", "1+1+1", "999999m"])
def test_a_wrong_clock_says_what_would_work(text):
    with pytest.raises(ValueError, match="A clock"):
        Clock.parse(text)
