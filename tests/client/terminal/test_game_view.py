from fractions import Fraction as F

import pytest

from voronoi_client.bots import bot_arenas, make_bot
from voronoi_client.drawing.characters import draw_ring, draw_strip
from voronoi_client.drawing.markers import markers_along
from voronoi_client.drawing.rulers import axis_marks
from voronoi_client.drawing.styles import Viewport, line_width, text_of
from voronoi_client.terminal.game_view import ClockTimes, GameView, format_clock
from voronoi_client.terminal.move_input import parse_batch
from voronoi_protocol import Game, Record, Rules
from voronoi_protocol.numerals import format_exact, format_gap, format_short, percent

TINY = F(1, 10**30)


def game_view(game, **more):
    result = None if game.turn else Record.of(game)
    fields = {"title": str(game.rules), "names": ("ada", "bob"), "you": "black", "result": result}
    return GameView(game=game, **fields | more)


def played(arena, n, bot="random"):
    game, player = Game(Rules(arena, n)), make_bot(bot, 1)
    while game.turn:
        game.play(player(game))
    return game


def test_the_line_shows_territory_labels_and_a_ruler():
    markers = markers_along(Game(Rules("line", 2), ["1/4", "7/10"]))
    assert text_of(draw_strip(markers, 21, wraps=False)).splitlines()[1:] == [
        "     W1       B1",
        "░░░░░○░░░░▓▓▓▓●▓▓▓▓▓▓",
        "0   1/4  1/2  3/4   1",
    ]


def test_territory_wraps_round_the_circle():
    markers = markers_along(Game(Rules("circle", 2), ["0.1", "0.55"]))
    assert text_of(draw_strip(markers, 21, wraps=True)).splitlines()[2] == "░░○░░░░▓▓▓▓●▓▓▓▓▓░░░░"


def test_the_ring_runs_clockwise_from_the_top():
    rows = text_of(draw_ring(markers_along(Game(Rules("circle", 2), ["1/4", "3/4"])))).splitlines()
    assert rows[6].split()[0] == "B1"
    assert rows[6].split()[-1] == "W1"
    assert not any("░" in row[:20] or "▓" in row[21:] for row in rows)


def test_a_margin_of_ten_to_the_minus_thirty_reads_as_a_win():
    step = F(1, 10**15)
    game = Game(Rules("line", 1), [F(1, 2) - step])
    game.play(F(1, 2) + step - TINY)
    text = text_of(game_view(game).whole(80))
    assert "Black wins by 1e-28%. You win!" in text
    assert "<50%" in text.splitlines()[1]
    assert ">50%" in text.splitlines()[2]
    assert "50.0%" not in text


def test_points_in_one_cell_are_told_apart():
    game = Game(Rules("circle", 3), ["1/4", F(1, 4) + F(1, 10**15), F(1, 4) + TINY])
    text = " ".join(text_of(game_view(game).whole(80)).split())
    assert "◆░ W1,W2…" in text
    assert text.index("W1 0.25 ░░ 1e-30") < text.index("W2 0.25+1e-30") < text.index("0.25+1e-15")


@pytest.mark.parametrize("arena", ["circle", "line", "square"])
@pytest.mark.parametrize(("n", "bot"), [(1, "random"), (5, "keypoint"), (40, "random")])
def test_everything_fits_its_terminal_and_has_an_ascii_form(arena, n, bot):
    names = ("a" * 24 + " (bot)", "b" * 24)
    game = played(arena, n, bot if arena in bot_arenas(bot) else "random")
    view = game_view(game, names=names, times=lambda: ClockTimes(3700, 3))
    for width, height in [(30, 8), (40, 30), (66, 14), (80, 15), (200, 50)]:
        body = view.body(Viewport(width, height))
        lines = [*view.head(width), *body, *view.foot(width)]
        assert max(map(len, text_of(lines).splitlines())) <= width
        assert len(body) <= height
        assert "?" not in text_of(lines, unicode=False)
        assert text_of(lines, unicode=False).isascii()
    assert line_width(view.head(1)[0]) == 1


def test_a_list_that_is_cut_short_keeps_the_last_move_and_says_so():
    text = text_of(game_view(played("line", 40)).body(Viewport(60, 12)))
    assert "● B40" in text
    assert "more: type points" in text


def test_what_is_typed_is_previewed_and_not_played():
    game = Game(Rules("line", 1), ["1/4"])
    view = game_view(game)
    assert "Preview of 0.75. The shares are equal." in text_of(view.body(Viewport(80, 20, "3/4")))
    assert "White played 0.25." in text_of(view.body(Viewport(80, 20, "3/")))
    assert game.ply == 1


def test_the_square_has_its_origin_at_the_bottom_left_and_shows_the_discs():
    game = Game(Rules("square", 2, spacing="1/5"), ["1/4,1/4", "3/4,1"])
    assert text_of(game_view(game).body(Viewport(60, 11))).splitlines() == [
        "  1 ▓▓▓▓▓▓▓▓▓×××●B1×▓         x,y          cell",
        "    ░░░▓▓▓▓▓▓▓×××××▓▓   ○ W1  0.25,0.25   62.5%",
        "3/4 ░░░░░░▓▓▓▓▓▓▓▓▓▓▓   ● B1  0.75,1      37.5%",
        "    ░░░░░░░░░▓▓▓▓▓▓▓▓",
        "1/2 ░░░░░░░░░░░░▓▓▓▓▓",
        "    ░░×××××░░░░░░░░▓▓",
        "1/4 ░×××○W1×░░░░░░░░░",
        "    ░░×××××░░░░░░░░░░",
        "  0 ░░░░░░░░░░░░░░░░░",
        "    0  1/4 1/2 3/4  1",
        "Black played 0.75,1. White leads by 25%.",
    ]


def test_on_the_square_a_preview_shows_the_share_a_clash_or_the_batch_so_far():
    view = game_view(Game(Rules("square", 1), ["1/4,1/2"]))
    for typed, told in [
        ("1/2,1/2", "Preview of 0.5,0.5. Black wins by 25%."),
        ("0.3,0.5", "is too close to White's 0.25,0.5"),
        ("0.3,", "White played 0.25,0.5."),
    ]:
        assert told in text_of(view.body(Viewport(120, 20, typed)))
    view = game_view(Game(Rules("square", 3, 3)), you="white")
    text = text_of(view.body(Viewport(80, 20, "0.2,0.2 0.7,0.7")))
    assert "○W2" in text
    assert "Preview of 2 of the 3 points." in text
    assert "Preview" not in text_of(view.body(Viewport(80, 20, "0.2,0.2 0.2,0.2")))


def test_a_screen_reader_gets_sentences():
    view = game_view(
        Game(Rules("square", 2), ["1/4,1/2", "1/2,1/2", "1,1/2"]), times=lambda: ClockTimes(61, 30)
    )
    assert text_of(view.spoken(20)).splitlines() == [
        "White played 1,0.5. White leads by 25%.",
        "White: ada, 62.5%, 0 left, 1:01.",
        "Black: bob (you), 37.5%, 1 left, 0:30.",
        "Your move, as Black: place 1 point.",
    ]


def test_a_grid_gives_the_ticks_and_a_touch_is_previewed_on_it():
    view = game_view(Game(Rules("line", 2, grid=12, touching=True), ["5/12"]))
    *_, band, ticks, _ = text_of(view.body(Viewport(49, 6))).splitlines()[:-1]
    assert ticks == "   ".join("'" * 13)
    assert band.index("○") == 5 * 4
    assert "Preview of 5/12+. Black leads by 16.7%." in text_of(view.body(Viewport(49, 9, "W1+")))
    text = text_of(draw_ring(markers_along(view.game), 12))
    assert text.count("'") == 12


@pytest.mark.parametrize("grid", [2, 3, 7, 10, 12, 49, 1000, 10**18])
def test_an_axis_names_only_positions_that_can_be_played(grid):
    places = [place for place, _ in axis_marks(grid)]
    assert len(places) > 2
    assert all((place * grid).denominator == 1 for place in places)


def test_two_shares_sum_to_a_hundred_and_the_screen_has_one_notation():
    for share in (F(k, 4000) for k in range(4001) if abs(k - 2000) > 2):
        assert F(percent(share)[:-1]) + F(percent(1 - share)[:-1]) == 100
    text = text_of(game_view(Game(Rules("line", 1), ["1/4", "5/8"])).whole(80))
    assert all(each in text for each in ("43.8%", "56.2%", "Black wins by 12.5%. You win!"))
    assert "%" not in text_of(game_view(Game(Rules("line", 1))).head(80))


def test_names_stay_text():
    view = game_view(Game(Rules("line", 1)), names=("\x1b[2J[red]a", "b\u202e\n"))
    text = text_of(view.whole(80))
    assert r"\x1b[2J[red]a" in text
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (F(0), "0"),
        (F(1, 3), "1/3"),
        (F(1, 3) - F(1, 10**12), "1/3-1e-12"),
        (F(1, 6) - F(1, 10**5), "1/6-1e-5"),
        (F(1, 10**12), "0+1e-12"),
        (F(1, 4) + F(1, 3 * 10**9), "≈0.25+3.333e-10"),
        (F(123456789, 10**9), "≈0.1234568"),
    ],
)
def test_a_position_is_spelt_briefly_and_can_be_typed_back(number, text):
    assert format_short(number) == text
    assert parse_batch(format_exact(number), Game(Rules("line", 1))) == [number]


def test_gaps_shares_and_clocks():
    sizes = [F(0), TINY, F(1, 4) - TINY, F(93, 700), F(1, 3), F(1, 10**400)]
    assert list(map(format_gap, sizes)) == ["0", "1e-30", "0.25-1e-30", "≈0.1329", "1/3", "1e-400"]
    assert list(map(percent, [F(1, 2), F(1, 3), F(1)])) == ["50%", "33.3%", "100.0%"]
    assert list(map(format_clock, [0, 9.5, 59.2, 3600])) == ["0:00.0", "0:09.5", "1:00", "1:00:00"]
