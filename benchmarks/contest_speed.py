"""Games a second in `voronoi duel`, on one core and on two. The target is 1.6 times as many.

    python benchmarks/contest_speed.py [--pairs N] [--repeats R] [--against PYTHON]

Each run is the whole command, from its start to its table. On Linux it is pinned to its cores.
It also gives the cost of --sandbox. PYTHON is that of another install, such as a release's, whose
runs alternate with ours: the target is at least 0.8 times its games a second.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

TARGET, TARGET_AGAINST = 1.6, 0.8
PYTHON_BOT = """
from voronoi_client.bots import make_bot
move = make_bot("greedy", seed=1)
"""


class Speed(NamedTuple):
    """Games a second, by the wall clock and by the CPU time of all processes."""

    wall: float
    cpu: float


def cpu_seconds() -> float:
    """Return the CPU time used so far by this process's finished children."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def games_a_second(bots: list[str], pairs: int, cores: int, python: str = sys.executable) -> Speed:
    """Run one `voronoi duel` on `cores` cores, and return its speed."""

    def pin() -> None:
        if sys.platform == "linux":
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])

    command = [python, "-m", "voronoi_client", "duel", *bots, "--seed", "1"]
    command += ["--pairs", str(pairs), "--concurrency", str(cores)]
    began, used = time.perf_counter(), cpu_seconds()
    subprocess.run(command, check=True, capture_output=True, preexec_fn=pin)
    return Speed(2 * pairs / (time.perf_counter() - began), 2 * pairs / (cpu_seconds() - used))


def compare_core_counts(label: str, bots: list[str], pairs: int, repeats: int) -> float:
    """Time a duel on one core and on two, print a table row, and return the median speed-up."""
    runs = [[games_a_second(bots, pairs, cores).wall for cores in (1, 2)] for _ in range(repeats)]
    one, two = median(run[0] for run in runs), median(run[1] for run in runs)
    ratios = [run[1] / run[0] for run in runs]  # back to back, since a machine's speed drifts
    spread = f"{median(ratios):7.2f}  {min(ratios):.2f}-{max(ratios):.2f}"
    print(f"{label:26}{2 * pairs:8}{one:10.0f}{two:11.0f}{spread}", flush=True)
    return median(ratios)


def side_by_side(
    label: str,
    first: Callable[[], Speed],
    second: Callable[[], Speed],
    repeats: int,
    by_cpu: bool = True,
) -> float:
    """Time two runs in alternating order, print a row, and return the second's relative speed."""
    runs = [
        (first(), second()) if repeat % 2 else (second(), first())[::-1]
        for repeat in range(repeats)
    ]
    wall, cpu = [b.wall / a.wall for a, b in runs], [b.cpu / a.cpu for a, b in runs]
    speeds = "".join(f"{median(run[side].wall for run in runs):10.1f}" for side in (0, 1))
    ratios = "".join(
        f"{median(r):7.2f}  {min(r):.2f}-{max(r):.2f}" for r in (wall, cpu)[: 1 + by_cpu]
    )
    print(f"{label:26}{speeds}{ratios}", flush=True)
    return median(wall)


def print_heading(title: str, first: str, second: str) -> None:
    print(f"\n{title:26}{first:>10}{second:>10}{'ratio':>7}  {'range':9}{'by CPU':>7}  range")


def main() -> int:
    parser = argparse.ArgumentParser(description="Games a second, two cores against one.")
    parser.add_argument("--pairs", type=int, default=6000)
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--against", metavar="PYTHON")
    options = parser.parse_args()
    print(f"Median of {options.repeats}; circle, n = 5; load beforehand {os.getloadavg()[0]:.2f}")
    with tempfile.TemporaryDirectory() as folder:
        bot = Path(folder, "bot.py")
        bot.write_text(PYTHON_BOT)
        duels = {
            "greedy, keypoint": (["greedy", "keypoint"], options.pairs),
            "a Python file, keypoint": ([str(bot), "keypoint"], max(1, options.pairs // 30)),
        }
        print(f"{'':26}{'games':>8}{'one core':>10}{'two cores':>11}{'ratio':>7}  range")
        ratios = [
            compare_core_counts(label, *duel, options.repeats) for label, duel in duels.items()
        ]
        targets = {f"{TARGET} for built-in bots": ratios[0] >= TARGET}
        if options.against:
            print_heading("On two cores", "theirs", "ours")
            ratios = []
            for label, duel in duels.items():
                ours = partial(games_a_second, *duel, 2)
                theirs = partial(ours, options.against)
                ratios.append(side_by_side(label, theirs, ours, options.repeats))
            targets[f"{TARGET_AGAINST} against the other install"] = min(ratios) >= TARGET_AGAINST
        if shutil.which("bwrap"):
            print_heading("On two cores", "plain", "sandbox")
            label, (bots, pairs) = duels.popitem()
            plain = partial(games_a_second, bots, pairs, 2)
            sandboxed = partial(games_a_second, [*bots, "--sandbox"], pairs, 2)
            # The kernel credits nobody with the CPU time of a sandbox that is killed.
            side_by_side(label, plain, sandboxed, options.repeats, by_cpu=False)
    for target, is_met in targets.items():
        print(f"The target of {target} is {'met' if is_met else 'missed'}.")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
