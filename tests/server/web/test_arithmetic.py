"""The page's rules, run in Node, against the Python ones."""

import json
import shutil
from fractions import Fraction
from itertools import pairwise
from random import Random
from tempfile import TemporaryDirectory

import pytest

from tests.support.processes import ROOT, run
from voronoi_client.analysis import describe
from voronoi_client.bots import make_bot
from voronoi_protocol import Game, IllegalMove, Rules, format_position, parse_position

pytestmark = pytest.mark.needs("node")

PRELUDE = """
import { readFileSync } from "node:fs";
import { spread } from "./js/arenas/curves/spread.js";
import { Game } from "./js/rules/game.js";
import * as numerals from "./js/rules/numerals.js";
import * as position from "./js/rules/position.js";
const { formatPosition: write, parsePosition: parse } = position;
const gameOf = (rules, moves) => new Game(rules, moves.map((b) => b.map(position.readPosition)));
const orNull = (act) => {
  try { return act(); } catch (error) {
    if (error instanceof position.IllegalMove) return null;
    throw error;
  }
};
const cases = JSON.parse(readFileSync(0, "utf8"));
"""
VARIANTS = [
    Rules(arena, 4, batches, **more)
    for arena in ("circle", "line")
    for batches in ("single", 3, "mirror", "free", [1, 1, 2, 1, 1, 2])
    for more in ({}, {"free_opening": True}, {"grid": 12}, {"touching": True})
]


def in_node(function, cases):
    script = f"{PRELUDE} console.log(JSON.stringify(cases.map({function})));"
    with TemporaryDirectory() as site:  # the two folders as one, as they are served
        for package in ("server/voronoi_server/web", "protocol/voronoi_protocol"):
            shutil.copytree(ROOT / package / "static", site, dirs_exist_ok=True)
        shutil.copy(ROOT / "package.json", site)
        done = run("node", "--input-type=module", "-e", script, input=json.dumps(cases), cwd=site)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def texts(points):
    return [format_position(point) for point in points]


def or_none(act, *arguments):
    try:
        return act(*arguments)
    except IllegalMove:
        return None


def unfinished_games():
    for seed, rules in enumerate(VARIANTS):
        game, bot = Game(rules), make_bot("greedy" if rules.touching else "random", seed)
        while game.turn:
            yield game.copy()
            game.play(bot(game))


def as_case(game):
    return [game.rules.to_dict(), [texts(batch) for batch in game.moves]]


@pytest.mark.parametrize("name", ["scores", "square"])
def test_scores_equal_the_vectors(name):
    vectors = json.loads((ROOT / f"tests/vectors/{name}.json").read_text())
    function = """({rules, moves}) => {
        const {white, black} = gameOf(rules, moves).territory().shares;
        return {white: `${white.reduced()}`, black: `${black.reduced()}`};
    }"""
    assert in_node(function, vectors) == [vector["score"] for vector in vectors]


def test_text_is_read_as_the_server_reads_it():
    rng = Random(1)
    cases = ["".join(rng.choices("00112579./e%+- ", k=rng.randint(0, 7))) for _ in range(5000)]
    cases += [
        "1e999999999",
        "1e-4000",
        "1e-4001",
        "NaN",
        "0x10",
        "\u0661/\u0662",
        "1" * 4001,
        "\t.25\n",
    ]
    pieces = "01/.%-+ ½⅓⅟¹²₂₄\u2044\uff11\uff05\u0662\u2212\u00a0\u200e"
    cases += ["".join(rng.choices(pieces, k=rng.randint(1, 4))) for _ in range(3000)]
    read = [or_none(parse_position, case) for case in cases]
    assert sum(point is not None for point in read) > 1000
    expected = [None if point is None else format_position(point) for point in read]
    assert in_node("(text) => orNull(() => write(parse(text)))", cases) == expected


def test_numerals_of_any_script_equal_the_vectors():
    vectors = json.loads((ROOT / "tests/vectors/typed.json").read_text())
    function = """([kind, text]) => orNull(() => write(
        kind === "points" ? position.parsePoints(text, 1)[0] : parse(text)))"""
    cases = [(kind, text) for kind, texts in vectors.items() for text in texts]
    assert in_node(function, cases) == [vectors[kind][text] for kind, text in cases]


def test_a_line_of_positions_takes_commas_either_way():
    lines = {
        "0,25": ["1/4"],
        "1/4,1/2": ["1/4", "1/2"],
        "0,25, 0,5; 75 %": ["1/4", "1/2", "3/4"],
        "1 / 4 + 0.5,0.75": ["1/4+", "1/2", "3/4"],
        "½\u3001¼ \uff10\uff0c\uff11\uff15": ["1/2", "1/4", "3/20"],
        "0,1": None,
        " ": [],
    }
    function = "(line) => orNull(() => position.parsePositions(line, 3).map(write))"
    assert in_node(function, list(lines)) == list(lines.values())


def test_sizes_keypoints_and_shares_agree_in_every_variant():
    games = list(unfinished_games())
    function = """([rules, moves]) => {
        const game = gameOf(rules, moves);
        const share = `${game.territory().shares.white.reduced()}`;
        return [game.batchSizes(), game.keypoints().map(write), share];
    }"""
    assert in_node(function, [as_case(game) for game in games]) == [
        [
            [game.batch_sizes[0], game.batch_sizes[-1]],
            texts(keypoint.position for keypoint in describe(game).keypoints),
            format_position(game.score()[0]),
        ]
        for game in games
    ]


def test_a_point_is_accepted_exactly_when_the_server_would():
    cases, expected = [], []
    for game in (game for game in unfinished_games() if 1 in game.batch_sizes):
        near = [str(Fraction(*p.as_integer_ratio())) for p in game.white[:1] + game.black[:1]]
        points = [point + side for point in [*near, "0", "1"] for side in ("", "+", "-")]
        for point in [*points, "-1/4", "5/4", "1/7", "1e-18", "1e-40"]:
            cases.append([*as_case(game), point])
            placed = or_none(game.check, [point])
            expected.append(placed and format_position(placed[0]))
    function = (
        "([rules, moves, p]) => orNull(() => write(gameOf(rules, moves).validate(parse(p), [])))"
    )
    assert in_node(function, cases) == expected


def test_just_beside_stays_legal_and_ever_closer_through_the_longest_game():
    function = """(rules) => {
        const moves = [[parse("1/3")]];
        while (moves.length < 200) {
            const game = new Game(rules, moves);
            moves.push([game.arena.beside(game, moves.at(-1)[0], moves.length % 2 ? 1 : -1)]);
        }
        return moves.map((batch) => batch.map(write));
    }"""
    [moves] = in_node(function, [{"arena": "circle", "n": 100, "batches": "single"}])
    points = [point for [point] in Game(Rules("circle", 100), moves).moves]
    gaps = [abs(b - a) for a, b in pairwise(points)]
    assert all(later * 1000 <= earlier for earlier, later in pairwise(gaps))


def test_no_share_is_rounded_to_a_half():
    half = Fraction(1, 2)
    labels = {
        half: "50.0%",
        half + Fraction(1, 1000): "50.1%",
        half - Fraction(4, 10_000): "49.96%",
        half + Fraction(9999, 10**34): "50% + 10⁻²⁸%",
        half - Fraction(1, 3 * 10**3000): "50% − 3.33×10⁻²⁹⁹⁹%",
        Fraction(1): "100.0%",
        Fraction(9, 16): "56.2%",  # with the next, which is its other side, it makes 100%
        Fraction(7, 16): "43.8%",
    }
    function = "(share) => numerals.shareLabel(parse(share).at)"
    assert in_node(function, texts(labels)) == list(labels.values())


@pytest.mark.parametrize("closed", [False, True])
def test_markers_are_spread_apart_in_order(closed):
    rng, gap = Random(2), 0.03
    spots = [0, 1e-9, 0.01, 0.3, 0.5, 0.51, 0.99, 1 - 1e-9]
    cases = [sorted(rng.choices(spots, k=rng.randint(1, 20))) for _ in range(200)]
    function = f"(places) => spread(places, {gap}, {json.dumps(closed)})"
    lone, *crowds = in_node(function, [[0.1, 0.6, 0.9], *cases])
    assert lone == pytest.approx([0.1, 0.6, 0.9])
    for places, moved in zip(cases, crowds, strict=True):
        assert len(moved) == len(places)
        ends = [moved[-1] - 1, *moved] if closed else [-gap, *moved, 1 + gap]
        assert min(b - a for a, b in pairwise(ends)) > gap - 1e-9
