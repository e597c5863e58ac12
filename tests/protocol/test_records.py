import json
from fractions import Fraction

import pytest

from voronoi_protocol import (
    BadRecord,
    Game,
    Record,
    Rules,
    approximate,
    describe_result,
    parse_records,
)

FINISHED = {
    "format": 1,
    "id": "g1",
    "rules": {"arena": "line", "n": 2, "batches": "single"},
    "players": {"white": "Zoë", "black": "keypoint"},
    "moves": [["1/2"], ["1/4"], ["7/8"], ["3/4"]],
    "score": {"white": "7/16", "black": "9/16"},
    "winner": "black",
    "reason": "score",
}
STOPPED = {**FINISHED, "moves": [["1/2"]], "score": None, "winner": "white", "reason": "resign"}
LINE = json.dumps(FINISHED, ensure_ascii=False)


@pytest.mark.parametrize("data", [FINISHED, STOPPED, {**FINISHED, "clock": {"base": 60}}])
def test_a_record_is_written_back_as_it_was_read(data):
    assert json.loads(Record.from_dict(data).to_json()) == data


def test_the_record_of_a_game_is_the_documented_object():
    game = Game(Rules("line", 2), [0.5, 0.25, 0.875, 0.75])
    record = Record.of(game, "Zoë", "keypoint", id="g1")
    assert record.to_dict() == FINISHED
    assert record.game().moves == game.moves


def test_rules_and_moves_are_enough_to_give_the_result():
    record = Record.from_dict({"rules": FINISHED["rules"], "moves": FINISHED["moves"]})
    assert (record.winner, record.score) == ("black", (Fraction(7, 16), Fraction(9, 16)))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ([], "is a JSON object"),
        ({**FINISHED, "format": 2}, "Format 2 is unknown"),
        ({**FINISHED, "rules": {"arena": "line", "n": 0}}, "The rules are wrong"),
        ({**FINISHED, "moves": ["1/2"]}, "list of batches"),
        ({**FINISHED, "moves": [["1/2"], ["1/2"], ["9"]]}, "Move 2 (Black) is illegal [occupied]"),
        ({**FINISHED, "moves": [*FINISHED["moves"], ["0"]]}, "Move 5 (White) is illegal [game_"),
        ({**FINISHED, "score": {"white": "1/2", "black": "1/2"}}, "White has 7/16, not 1/2"),
        ({**FINISHED, "score": {"white": "7/16", "black": "1/2"}}, "Black has 9/16, not 1/2"),
        ({**FINISHED, "score": {"white": "most", "black": "0"}}, "White's score is unreadable"),
        ({**FINISHED, "score": ["7/16", "9/16"]}, '"score" is an object'),
        ({**FINISHED, "winner": "white"}, "Black won, but the record says white"),
        ({**FINISHED, "winner": ["black"]}, "white, black or null"),
        ({**FINISHED, "reason": "resign"}, "the reason is score"),
        ({**FINISHED, "reason": "boredom"}, "The reason is one of"),
        ({**FINISHED, "players": "us"}, '"players" is an object'),
        ({**FINISHED, "id": 7}, "are text"),
        ({**STOPPED, "reason": "score"}, "stop with black to play"),
        ({**STOPPED, "reason": "abort"}, "has no winner"),
        ({**STOPPED, "winner": None}, "has a winner"),
        ({**STOPPED, "reason": "timeout", "winner": "black"}, "cannot win on time"),
    ],
)
def test_a_wrong_record_is_refused_for_its_first_fault(data, words):
    with pytest.raises(BadRecord) as refusal:
        Record.from_dict(data)
    assert words in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "BOM"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
def test_a_file_is_read_and_its_lines_counted_however_an_editor_saved_it(encoding, mark, end):
    text = mark + end.join([LINE, "", LINE, LINE.replace("7/8", "1/4"), "{"])
    records = parse_records(text.encode(encoding))
    assert [next(records).white, next(records).white] == ["Zoë", "Zoë"]
    with pytest.raises(BadRecord, match=r"^line 4: Move 3 \(White\) is illegal"):
        next(records)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("", 0),
        (f"\ufeff{LINE}\n\ufeff{LINE}\n\x1a", 2),
        (json.dumps(FINISHED, indent=2) * 2, 2),
        (json.dumps([FINISHED, STOPPED, FINISHED], indent=2), 3),
    ],
    ids=["empty", "joined files", "indented", "array"],
)
def test_a_file_may_be_joined_indented_or_an_array(text, count):
    assert [record.id for record in parse_records(text.encode())] == ["g1"] * count


@pytest.mark.parametrize(
    ("data", "start"),
    [
        (f"{LINE}\n{LINE[:50]}".encode(), "line 2: This is not JSON"),
        (f"\n{LINE}".encode("cp1252"), "line 2: This is not UTF-8"),
        (f"[{LINE}, 3]".encode(), "line 1, record 2: A record is"),
        (b"[" * 100_000, "line 1: This JSON is too deep"),
    ],
    ids=["cut short", "code page", "array", "nested"],
)
def test_a_damaged_file_is_refused_with_the_place(data, start):
    with pytest.raises(BadRecord, match=f"^{start}"):
        list(parse_records(data))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (FINISHED, "Black wins by 1/8 (0.125)."),
        (STOPPED, "White wins: Black resigned."),
        ({**STOPPED, "reason": "timeout"}, "White wins: Black ran out of time."),
        ({**STOPPED, "reason": "forfeit", "winner": "black"}, "Black wins: White forfeited."),
        ({**STOPPED, "reason": "abort", "winner": None}, "The game was aborted."),
        ({**STOPPED, "reason": None, "winner": None}, "The game is not over."),
        ({"rules": {"arena": "circle", "n": 1}, "moves": [[0], [0.1]]}, "The game is a tie."),
    ],
)
def test_a_result_reads_as_one_sentence(data, words):
    assert describe_result(Record.from_dict(data)) == words


def test_the_smallest_win_still_reads_as_a_win():
    game = Game(
        Rules("line", 1), [Fraction(1, 10**18), 1 - Fraction(2, 10**18) + Fraction(1, 10**35)]
    )
    assert describe_result(Record.of(game)) == "Black wins by about 1e-18."
    assert approximate(Fraction(1, 3 * 10**5000)) == "3.333e-5001"
