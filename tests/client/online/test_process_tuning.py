import asyncio

import pytest

from voronoi_client.online.process_tuning import run_tuned

resource = pytest.importorskip("resource")
UNLIMITED = resource.RLIM_INFINITY


@pytest.mark.parametrize(
    ("soft", "hard", "kernel_limit", "expected"),
    [
        pytest.param(1024, 524_288, 1_048_576, 524_288, id="Linux"),
        pytest.param(4096, 4096, 1_048_576, 4096, id="at the hard limit already"),
        pytest.param(256, UNLIMITED, 61_440, 61_440, id="macOS"),
        pytest.param(256, 100_000, 24_576, 24_576, id="a hard limit that the kernel refuses"),
        pytest.param(50_000, UNLIMITED, 61_440, 61_440, id="raised by the user"),
        pytest.param(200_000, UNLIMITED, 61_440, 200_000, id="above what the kernel grants"),
        pytest.param(UNLIMITED, UNLIMITED, 61_440, UNLIMITED, id="unlimited"),
    ],
)
def test_the_descriptor_limit_is_raised_as_far_as_the_system_allows_and_never_lowered(
    monkeypatch, soft, hard, kernel_limit, expected
):
    limits = [(soft, hard)]

    def setrlimit(kind, wanted):
        if wanted[0] == UNLIMITED or wanted[0] > kernel_limit:
            raise ValueError("current limit exceeds maximum limit")
        limits.append(wanted)

    monkeypatch.setattr(resource, "getrlimit", lambda kind: limits[-1])
    monkeypatch.setattr(resource, "setrlimit", setrlimit)
    run_tuned(asyncio.sleep(0))
    assert limits[-1] == (expected, hard) and limits == sorted(limits)
