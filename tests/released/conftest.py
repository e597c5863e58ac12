import pytest

from tests.released.library import ReleasedLibrary
from tests.released.pinned import RELEASES


@pytest.fixture(scope="session", params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.fixture(autouse=True)
def config_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("VORONOI_CONFIG_DIR", str(tmp_path / "config"))
    return tmp_path / "config"


@pytest.fixture(scope="session")
def released_library(release, tmp_path_factory):
    return ReleasedLibrary(tmp_path_factory.mktemp("released"), release=release)
