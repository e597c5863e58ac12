"""Making the randomness of a Python bot follow from one seed. It changes the whole process."""

import random
import sys
import tempfile
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

_seed_generator = random.Random.seed


def seed_process(seed: int) -> None:
    """Seed the global generators of `random` and NumPy, and any that is made without a seed."""
    entropy = random.Random(f"unseeded {seed}")

    def seed_generator(self: random.Random, a: Any = None, version: int = 2) -> None:
        """Replace `Random.seed`: given no seed, use a repeatable one, not the system's entropy."""
        _seed_generator(self, entropy.getrandbits(128) if a is None else a, version)

    random.seed(seed)
    random.Random.seed = seed_generator  # type: ignore[method-assign]
    random.seed = vars(random)["_inst"].seed
    vars(tempfile)["_Random"] = random.SystemRandom  # or two games would want the same names
    sys.meta_path.insert(0, _NumpySeeder(seed))


def reseed_numpy(seed: int) -> None:
    """Seed NumPy's global generator again, if the bot has imported NumPy."""
    if numpy := sys.modules.get("numpy"):
        numpy.random.seed(seed % 2**32)


class _NumpySeeder:
    """An import hook that seeds `numpy.random` on import, as NumPy is too slow to load for all."""

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def find_spec(self, name: str, path: Any, target: object = None) -> ModuleSpec | None:
        """Return a spec for `numpy.random` that seeds it once loaded, and None for other names."""
        spec = PathFinder.find_spec(name, path) if name == "numpy.random" else None
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_seed(module: ModuleType) -> None:
                """Load `numpy.random`, and make its unseeded generators repeatable."""
                execute(module)
                module.seed(self._seed % 2**32)
                # This is where `default_rng()` and its kin get their entropy.
                module.bit_generator.randbits = random.Random(f"numpy {self._seed}").getrandbits

            spec.loader.exec_module = execute_and_seed  # type: ignore[method-assign]
        return spec
