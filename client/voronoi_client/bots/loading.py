"""Finding the bot that a command line names."""

import hashlib
import importlib
import os
import sys
from contextlib import suppress
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import cast

from voronoi_protocol.errors import quoted
from voronoi_protocol.recordfiles import decode_text

from .catalog import BOT_NAMES, make_bot
from .errors import InvalidBot
from .external import ExecBot
from .external.commands import EXEC_PREFIX
from .player import Bot

_SHOWN = 200  # characters of a path in a message


def load_bot(spec: str, seed: int | None = None, **options: object) -> Bot:
    """The bot for a built-in name, `file.py:function`, `module:function` or `exec:COMMAND`.

    A file alone means its function `move`. The options are for built-in bots, and the seed for
    those and for programs. A bot that is not there raises `InvalidBot`. Whatever the bot's own
    code raises while it is imported passes through unchanged. Call the bot's `close()` when done,
    if it has one.
    """
    if spec in BOT_NAMES:
        return make_bot(spec, seed, **options)
    if spec.startswith(EXEC_PREFIX):
        _refuse_options(options)
        return ExecBot(spec.removeprefix(EXEC_PREFIX), seed)
    source, _, function = spec.rpartition(":")  # the last colon, since a drive letter has one too
    if not source or not _is_dotted_name(function):
        if spec.removesuffix(":").lower().endswith(".py"):
            return load_bot(spec.removesuffix(":") + ":move", seed, **options)
        raise InvalidBot(
            f"No bot is called {quoted(spec, _SHOWN)}. "
            f"Use {', '.join(BOT_NAMES)}, file.py:function, module:function or exec:COMMAND."
        )
    _refuse_options(options)
    is_module = _is_dotted_name(source) and not source.lower().endswith(".py")
    module = _import_module(source) if is_module else _import_file(source)
    return _function_in(module, function, source)


class _AsSaved(SourceFileLoader):
    """Reads UTF-16 too, and never a cached compilation, which misses an edit within a second."""

    def get_code(self, fullname: str) -> CodeType:
        data = self.get_data(self.path)
        source: str | bytes = data
        if b"\0" in data[:4]:
            with suppress(ValueError):
                source = decode_text(data)
        return compile(source, self.path, "exec", dont_inherit=True)


def _refuse_options(options: dict[str, object]) -> None:
    if options:
        raise InvalidBot(f"Only built-in bots take options, so drop {quoted(min(options))}.")


def _is_dotted_name(text: str) -> bool:
    return all(part.isidentifier() for part in text.split("."))


def _import_file(source: str) -> ModuleType:
    given = os.path.expanduser(source)
    if not os.path.isfile(given):
        raise InvalidBot(f"There is no file {quoted(source, _SHOWN)}.")
    if not os.access(given, os.R_OK):
        raise InvalidBot(
            f"The file {quoted(source, _SHOWN)} cannot be read: check its permissions."
        )
    path = Path(given).resolve()
    # Named after its whole path, a bot in random.py replaces no module, nor another bot.py.
    name = f"voronoi_bot_{hashlib.sha256(os.fsencode(path)).hexdigest()[:12]}"
    loader = _AsSaved(name, str(path))
    spec = spec_from_loader(name, loader)
    assert spec is not None
    module = module_from_spec(spec)
    _search_first(path.parent)
    sys.modules[name] = module  # dataclasses and pickle look a class's module up here
    try:
        loader.exec_module(module)
    except BaseException:
        sys.modules.pop(name, None)
        raise
    return module


def _import_module(name: str) -> ModuleType:
    _search_first(Path.cwd())  # an installed command does not search it, unlike `python -m`
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise  # the module is there, and one of its own imports is not
        raise InvalidBot(
            f"There is no module {quoted(name, _SHOWN)}, installed or in the current directory."
        ) from None


def _search_first(folder: Path) -> None:
    """Keep `folder` on the import path for good, since a bot may import while it plays."""
    if str(folder) in sys.path:
        sys.path.remove(str(folder))
    sys.path.insert(0, str(folder))
    importlib.invalidate_caches()


def _function_in(module: ModuleType, function: str, source: str) -> Bot:
    found: object = module
    for part in function.split("."):
        if not hasattr(found, part):
            own = [
                name
                for name, value in vars(module).items()
                if isinstance(value, FunctionType) and value.__module__ == module.__name__
            ]
            hint = f" It has {', '.join(own[:8])}." if own else ""
            raise InvalidBot(f"{quoted(source, _SHOWN)} has no function {quoted(function)}.{hint}")
        found = getattr(found, part)
    if not callable(found):
        raise InvalidBot(
            f"{quoted(function)} in {quoted(source, _SHOWN)} is not a function: "
            "a bot takes a game and returns the positions to play."
        )
    return cast(Bot, found)
