import pytest

from tests.client.terminal.emulator import Terminal


@pytest.fixture
def terminal():
    """Starts `voronoi` on a pseudo-terminal, and ends whatever is still running afterwards."""
    started = []

    def start(*arguments, **options):
        started.append(Terminal(*arguments, **options))
        return started[-1]

    yield start
    for each in started:
        each.close()
