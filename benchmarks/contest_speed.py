"""Games a second in `voronoi duel`, on one core and on two. The target is 1.6 times as many.

    python benchmarks/contest_speed.py [--pairs N] [--repeats R]

Each run is the whole command, from its start to its table. On Linux it is pinned to its cores.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

TARGET = 1.6
PYTHON_BOT = """
from voronoi_client.bots import make_bot
move = make_bot("greedy", seed=1)
"""


def games_a_second(bots: list[str], pairs: int, cores: int) -> float:
    def pin() -> None:
        if sys.platform == "linux":
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])

    command = [sys.executable, "-m", "voronoi_client", "duel", *bots, "--seed", "1"]
    command += ["--pairs", str(pairs), "--concurrency", str(cores)]
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, preexec_fn=pin)
    return 2 * pairs / (time.perf_counter() - began)


def compare(label: str, bots: list[str], pairs: int, repeats: int) -> float:
    runs = [[games_a_second(bots, pairs, cores) for cores in (1, 2)] for _ in range(repeats)]
    one, two = median(run[0] for run in runs), median(run[1] for run in runs)
    ratios = [run[1] / run[0] for run in runs]  # back to back, since a machine's speed drifts
    spread = f"{median(ratios):7.2f}  {min(ratios):.2f}-{max(ratios):.2f}"
    print(f"{label:26}{2 * pairs:8}{one:10.0f}{two:11.0f}{spread}", flush=True)
    return median(ratios)


def main() -> int:
    parser = argparse.ArgumentParser(description="Games a second, two cores against one.")
    parser.add_argument("--pairs", type=int, default=6000)
    parser.add_argument("--repeats", type=int, default=9)
    options = parser.parse_args()
    print(f"Median of {options.repeats}; circle, n = 5; load beforehand {os.getloadavg()[0]:.2f}")
    print(f"{'':26}{'games':>8}{'one core':>10}{'two cores':>11}{'ratio':>7}  range")
    ratio = compare("greedy, keypoint", ["greedy", "keypoint"], options.pairs, options.repeats)
    with tempfile.TemporaryDirectory() as folder:
        bot = Path(folder, "bot.py")
        bot.write_text(PYTHON_BOT)
        pairs = max(1, options.pairs // 30)
        compare("a Python file, keypoint", [str(bot), "keypoint"], pairs, options.repeats)
    print(f"The target of {TARGET} for built-in bots is {'met' if ratio >= TARGET else 'missed'}.")
    return 0 if ratio >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
