from array import array
from collections import Counter

import pytest

from voronoi_client import BadSetting
from voronoi_client.loadtest import Latency, Report, Thresholds
from voronoi_client.loadtest.report import format_report
from voronoi_client.loadtest.stats import Stats


def stats(**fields):
    times = {"move_times": array("f", [0.04]), "pairing_times": array("f", [0.08])}
    counts = {"games": 5, "moves": 100, "began": 10, "ended": 12, "longest_pause": 0.5}
    return Stats(**times | counts | fields)


def test_percentiles_are_by_nearest_rank():
    assert Latency.of(ms / 1000 for ms in range(200, 0, -1)) == Latency(200, 100, 190, 198, 200)
    assert Latency.of([]) == Latency(0, 0, 0, 0, 0)


def test_workers_add_up_over_the_time_that_any_was_playing():
    lost = {"errors": Counter(lost_move=2), "examples": {"lost_move": "Gone."}}
    report = Report.of([stats(**lost), stats(began=11, ended=14, longest_pause=0.7, **lost)])
    assert (report.games, report.moves_per_second, report.longest_pause_ms) == (10, 50, 700)
    assert (report.errors, report.move_ms.count) == (4, 2)
    assert "  4 lost_move: Gone." in format_report(report)


@pytest.mark.parametrize(
    ("cpu", "lag", "is_bottleneck"), [(1, 0.015, False), (1.9, 0, True), (1, 0.03, True)]
)
def test_the_generator_is_a_bottleneck_when_busy_or_late(cpu, lag, is_bottleneck):
    report = Report.of([stats(), stats(cpu=cpu, loop_lags=array("f", [lag]))])
    assert report.generator_is_bottleneck is is_bottleneck
    assert any("add workers" in line for line in format_report(report)) is (cpu > 1)


@pytest.mark.parametrize(
    ("name", "met", "missed"),
    [
        ("max_errors", 1, 0),
        ("max_move_p99_ms", 40, 39),
        ("max_pairing_p99_ms", 80, 79),
        ("max_pause_ms", 500, 499),
        ("min_moves_per_second", 50, 51),
    ],
)
def test_each_threshold_can_be_met_and_missed(name, met, missed):
    report = Report.of([stats(errors=Counter(unplayed=1))])
    assert Thresholds(**{"max_errors": None, name: met}).missed_by(report) == []
    assert len(Thresholds(**{"max_errors": None, name: missed}).missed_by(report)) == 1


def test_a_threshold_that_nothing_could_miss_is_refused():
    with pytest.raises(BadSetting, match="max_pause_ms"):
        Thresholds(max_pause_ms=float("nan"))
