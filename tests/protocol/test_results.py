from fractions import Fraction

from voronoi_protocol import Game, Record, Rules


def test_the_module_of_the_first_release_describes_results():
    from voronoi_protocol import results

    record = Record.of(Game(Rules("line", 1), ["1/4", "1/2"]))
    assert results.__all__ == ["approximate", "describe_result"]
    assert results.describe_result(record) == "Black wins by 1/4 (0.25)."
    assert results.approximate(Fraction(1, 3 * 10**400), digits=2) == "3.3e-401"
