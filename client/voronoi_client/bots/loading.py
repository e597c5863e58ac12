"""Finding the bot that a command line names."""

import importlib
import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import FunctionType, ModuleType
from typing import TypeVar, cast

from voronoi_protocol import Batch, Game
from voronoi_protocol.errors import quoted

from .catalog import BOT_NAMES, make_bot
from .errors import InvalidBot
from .external import ExecBot
from .external.commands import EXEC_PREFIX
from .files import import_file, search_last
from .player import Bot
from .seeding import reseed_numpy, seed_process
from .siblings import is_shadowed, package_for

T = TypeVar("T")

_SHOWN = 200  # characters of a path in a message
_PATH_VARIABLES = ("VORONOI_CONFIG_DIR", "SSL_CERT_FILE", "SSL_CERT_DIR", "SSLKEYLOGFILE")


def load_bot(spec: str, seed: int | None = None, **options: object) -> Bot:
    """The bot for a built-in name, `file.py:function`, `module:function` or `exec:COMMAND`.

    A file alone means its function `move`. A class is made with no arguments, and then it or its
    method `move` is called. The options are for built-in bots, and the seed for those and for
    programs. A bot that is not there raises `InvalidBot`. Whatever the bot's own code raises while
    it is imported passes through unchanged. Call the bot's `close()` when done, if it has one.
    """
    if spec in BOT_NAMES:
        return make_bot(spec, seed, **options)
    if spec.startswith(EXEC_PREFIX):
        _refuse_options(options)
        return ExecBot(spec.removeprefix(EXEC_PREFIX), seed)
    source, function = _split(spec)
    _refuse_options(options)
    return _load(source, _file_of(source), function)


def load_as_main(spec: str, seed: int | None = None, **options: object) -> Bot:
    """`load_bot` as every command does it, for a process that has no other bot.

    For a Python bot, the process moves to the folder of its file, and takes its randomness from
    the seed.
    """
    if spec in BOT_NAMES or spec.startswith(EXEC_PREFIX):
        return load_bot(spec, seed, **options)
    source, function = _split(spec)
    _refuse_options(options)
    file, origin = _file_of(source), Path.cwd()
    if seed is not None:
        seed_process(seed)
    if file:
        move_to(file.parent)
    _protect_spawned_workers()
    bot = _retrying_from(origin, lambda: _load(source, file, function))
    if seed is not None:
        reseed_numpy(seed)
    if origin == Path.cwd() or is_async(bot):
        return bot

    def move(game: Game) -> Batch:
        return _retrying_from(origin, lambda: bot(game.copy()))

    vars(move)["close"] = getattr(bot, "close", lambda: None)
    return move


def is_async(bot: Bot) -> bool:
    return inspect.iscoroutinefunction(bot) or inspect.iscoroutinefunction(type(bot).__call__)


def move_to(folder: Path) -> None:
    """Change the current directory, while the paths in our settings mean what they meant."""
    for name in _PATH_VARIABLES:
        paths = filter(None, os.environ.get(name, "").split(os.pathsep))
        if absolute := [os.path.abspath(os.path.expanduser(path)) for path in paths]:
            os.environ[name] = os.pathsep.join(absolute)
    os.chdir(folder)


def _retrying_from(origin: Path, action: Callable[[], T]) -> T:
    """For a bot whose paths are written for the folder where the command was given."""
    try:
        return action()
    except FileNotFoundError as error:
        if not (isinstance(error.filename, str | Path) and (origin / error.filename).exists()):
            raise
    os.chdir(origin)
    return action()


def _protect_spawned_workers() -> None:
    """They would import from the current directory first, until they are sent our path."""
    if not sys.flags.safe_path:
        settings = vars(importlib.import_module("multiprocessing.util"))
        flags = settings["_args_from_interpreter_flags"]
        settings["_args_from_interpreter_flags"] = lambda: [*flags(), "-P"]


def _split(spec: str) -> tuple[str, str]:
    source, _, function = spec.rpartition(":")  # the last colon, since a drive letter has one too
    if source and _is_dotted_name(function):
        return source, function
    if spec.removesuffix(":").lower().endswith(".py"):
        return spec.removesuffix(":"), "move"
    raise InvalidBot(
        f"No bot is called {quoted(spec, _SHOWN)}. "
        f"Use {', '.join(BOT_NAMES)}, file.py:function, module:function or exec:COMMAND."
    )


def _refuse_options(options: dict[str, object]) -> None:
    if options:
        raise InvalidBot(f"Only built-in bots take options, so drop {quoted(min(options))}.")


def _is_dotted_name(text: str) -> bool:
    return all(part.isidentifier() for part in text.split("."))


def _file_of(source: str) -> Path | None:
    """None for a module that `import` will find."""
    if _is_dotted_name(source) and not source.lower().endswith(".py"):
        local = Path.cwd() / f"{source}.py"
        return local if is_shadowed(local) else None
    given = os.path.expanduser(source)
    if not os.path.isfile(given):
        raise InvalidBot(f"There is no file {quoted(source, _SHOWN)}.")
    if not os.access(given, os.R_OK):
        raise InvalidBot(
            f"The file {quoted(source, _SHOWN)} cannot be read: check its permissions."
        )
    return Path(given).resolve()


def _load(source: str, file: Path | None, function: str) -> Bot:
    try:
        module = import_file(file) if file else _import_module(source)
    except (ImportError, AttributeError) as error:
        for sibling in (file.parent if file else Path.cwd()).glob("*.py"):
            if f"'{sibling.stem}'" in str(error) and is_shadowed(sibling):
                error.add_note(f"Python has another module {sibling.stem}: rename {sibling.name}.")
        raise
    return _bot_in(module, function, source)


def _import_module(name: str) -> ModuleType:
    search_last(here := Path.cwd())
    parts = name.split(".")
    if (here / f"{'/'.join(parts)}.py").is_file() and is_shadowed(here / parts[0]):
        return importlib.import_module(f"{package_for(here)}.{name}")  # such as code/bot.py
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise  # the module is there, and one of its own imports is not
        raise InvalidBot(
            f"There is no module {quoted(name, _SHOWN)}, installed or in the current directory."
        ) from None


def _bot_in(module: ModuleType, function: str, source: str) -> Bot:
    found: object = module
    named = f"{quoted(function)} in {quoted(source, _SHOWN)}"
    for part in function.split("."):
        if not hasattr(found, part):
            own = [
                name
                for name, value in vars(module).items()
                if isinstance(value, FunctionType | type) and value.__module__ == module.__name__
            ]
            hint = f" It has {', '.join(own[:8])}." if own else ""
            raise InvalidBot(f"{quoted(source, _SHOWN)} has no function {quoted(function)}.{hint}")
        if isinstance(found, type) and _needs_self(getattr(found, part)):
            found = _instance(found, named)
        found = getattr(found, part)
    if isinstance(found, type):
        found = _instance(found, named)
    if not callable(found):
        found = getattr(found, "move", None)
    if not callable(found):
        raise InvalidBot(
            f"{named} is not a function, and has no method move: "
            "a bot takes a game and returns the positions to play."
        )
    return cast(Bot, found)


def _needs_self(member: object) -> bool:
    return isinstance(member, FunctionType) and not _takes(member, 1)


def _instance(kind: type, named: str) -> object:
    if not _takes(kind, 0):
        raise InvalidBot(
            f"{named} needs arguments to be made: "
            f"write bot = {kind.__name__}(...) in the file, and pass FILE:bot."
        )
    return kind()


def _takes(function: FunctionType | type, arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*[None] * arguments)
    except TypeError:
        return False
    except ValueError:  # a class written in C may have no signature
        pass
    return True
