import pytest

from tests.support.stage import Stage


@pytest.fixture(params=["sqlite", "postgres"])
def address(request, tmp_path):
    if request.param == "sqlite":
        return str(tmp_path / "voronoi.db")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
async def either_stage(address, caplog):
    """A server on each kind of database."""
    async with Stage(address) as stage:
        yield await stage.start(rate_limits=False)
    assert not [record for record in caplog.get_records("call") if record.exc_info]
