import doctest

import pytest

import voronoi_protocol
import voronoi_protocol.game


@pytest.mark.parametrize("module", [voronoi_protocol, voronoi_protocol.game])
def test_the_examples_that_help_shows_are_true(module):
    results = doctest.testmod(module)
    assert results.attempted > 0 and results.failed == 0
