import asyncio
import os
import stat
from pathlib import Path

import pytest

from tests.support.operator import operate
from voronoi_client import BadSetting, Refused


def token_files():
    return list(Path(os.environ["VORONOI_CONFIG_DIR"]).glob("tokens/*"))


async def test_a_token_is_kept_privately_and_signs_in_again(stage):
    first, second = await asyncio.gather(stage.client("Ada"), stage.client("Ada"))
    [file] = token_files()
    assert file.read_text().strip() == first.token == second.token
    assert [stat.S_IMODE(path.stat().st_mode) for path in (file, file.parent)] == [0o600, 0o700]
    assert (await stage.client("ADA", f"localhost:{stage.server.port}")).player.name == "Ada"


@pytest.mark.parametrize("name", ["taken", "../../escape", "keypoint"])
async def test_a_failed_claim_leaves_no_file(stage, name):
    await stage.wire("taken")
    with pytest.raises(Refused):
        await stage.client(name)
    assert token_files() == []


@pytest.mark.slow
async def test_the_token_of_a_deleted_account_is_set_aside_for_a_restore(stage):
    token = (await stage.client("ada")).token
    await operate(stage, "delete-player", "ada")
    with pytest.raises(Refused, match="has been deleted") as refusal:
        await stage.client("ada")
    [file] = token_files()
    assert file.read_text().strip() == token and str(file) in str(refusal.value)
    assert (await stage.client("ada")).token != token


async def test_a_token_that_is_refused_is_not_thrown_away(stage):
    await stage.client("ada")
    [file] = token_files()
    file.write_text("a-token-for-some-other-database")
    with pytest.raises(Refused, match="do not have its token"):
        await stage.client("ada")
    assert file.exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
async def test_a_token_file_may_be_saved_by_any_editor(stage, encoding):
    token = (await stage.client("ada")).token
    token_files()[0].write_text(f" {token}\r\n\r\n", encoding=encoding)
    assert (await stage.client("ada")).token == token


async def test_a_spoilt_token_file_is_named_and_left_alone(stage):
    await stage.client("ada")
    token_files()[0].write_text("")
    with pytest.raises(BadSetting, match=r"_ada\.token must hold a token"):
        await stage.client("ada")


async def test_the_variable_replaces_the_file(stage, monkeypatch):
    await stage.wire("ada")
    monkeypatch.setenv("VORONOI_TOKEN", "the-secret-token-of-ada")
    assert (await stage.client("ada")).player.name == "ada" and token_files() == []
    assert (await stage.client()).player.guest
