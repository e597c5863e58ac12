"""The server's speed and size. `python -m benchmarks.speed --help` lists the benchmarks."""
