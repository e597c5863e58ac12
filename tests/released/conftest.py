import pytest

from tests.released.library import ReleasedLibrary


@pytest.fixture(autouse=True)
def config_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("VORONOI_CONFIG_DIR", str(tmp_path / "config"))
    return tmp_path / "config"


@pytest.fixture(scope="session")
def released_library(tmp_path_factory):
    return ReleasedLibrary(tmp_path_factory.mktemp("released"))
