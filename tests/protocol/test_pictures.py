from xml.etree import ElementTree

import pytest

from voronoi_protocol import Game, Record, Rules


def parts(svg):
    root = ElementTree.fromstring(svg)
    return len(root.findall("{*}circle")), root.find("{*}title").text


@pytest.mark.parametrize("arena", ["circle", "line"])
def test_a_game_draws_itself_at_every_ply(arena):
    game = Game(Rules(arena, 2, touching=True))
    for ply, point in enumerate(["0", "1/2", "1/2+", "1e-18"]):
        count, title = parts(game._repr_svg_())
        assert count == ply and f"{game.turn.title()} to move" in title
        game.play(point)
    assert parts(game._repr_svg_())[0] == 4 and "White has " in game._repr_svg_()


def test_a_record_names_its_players_as_text_and_gives_its_result():
    game = Game(Rules("line", 2), ["1/2"])
    record = Record.of(game, "<script>&\0", "李明", winner="black", reason="resign")
    count, title = parts(record._repr_svg_())
    assert count == 1 and "<script>&" in title and "李明" in title and "White resigned" in title
    assert (
        "\u200eשרה\u200e"
        in Record.of(game, "שרה", "ada", winner="black", reason="resign")._repr_svg_()
    )


def test_territory_is_drawn_to_scale():
    root = ElementTree.fromstring(Game(Rules("line", 1), ["1/10", "1/2"])._repr_svg_())
    widths = {}
    for cell in root.findall("{*}polyline[@stroke-width='12']"):
        left, right = (float(xy.split(",")[0]) for xy in cell.get("points").split())
        widths[cell.get("stroke")] = widths.get(cell.get("stroke"), 0) + right - left
    assert sorted(w / sum(widths.values()) for w in widths.values()) == pytest.approx([0.3, 0.7])
