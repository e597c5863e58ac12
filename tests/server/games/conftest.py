import pytest

from tests.server.games.playing import new_log, play


@pytest.fixture
def running():
    """Both have moved, and White's clock has run since 2,000."""
    log = new_log()
    play(log, "1/2", 1000)
    play(log, "1/4", 2000)
    return log
