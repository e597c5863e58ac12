import os

import pytest

pytest.register_assert_rewrite("tests.support")

from tests.support import programs  # noqa: E402
from tests.support.services import Postgres, Redis  # noqa: E402
from tests.support.stage import Stage  # noqa: E402


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail a test that would be skipped.")
    parser.addoption(
        "--quick", action="store_true", help="Use no browser, database server or compiler."
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes seconds, so `make quick` leaves it out")
    config.addinivalue_line("markers", "needs(program): skips if that program is missing")
    if config.getoption("--quick"):
        programs.left_out.update(programs.BROWSERS_DATABASES_AND_COMPILERS)


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        programs.program(*marker.args)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _without_skip((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _without_skip((yield), collector.config)


def _without_skip(report, config):
    if report.skipped and config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"No test may be skipped here: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def private_settings(tmp_path_factory, monkeypatch):
    """No test reads the developer's own settings, or writes to their config folder."""
    for name in [name for name in os.environ if name.startswith("VORONOI_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("VORONOI_CONFIG_DIR", str(tmp_path_factory.mktemp("config")))


@pytest.fixture
async def empty_stage(tmp_path, caplog):
    """A place for a server that the test starts. Its own faults fail the test."""
    async with Stage(tmp_path / "voronoi.db") as stage:
        yield stage
    faults = [record for record in caplog.get_records("call") if record.exc_info]
    assert not [record for record in faults if record.name != "voronoi_client"]


@pytest.fixture
async def stage(empty_stage):
    return await empty_stage.start()


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    with Redis() as server:
        yield server
