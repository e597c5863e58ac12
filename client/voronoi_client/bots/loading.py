"""Loading the bot that a spec names: a built-in name, a Python file or module, or a command."""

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

from .built_in import Bot
from .catalog import BOT_NAMES, make_bot
from .errors import InvalidBot
from .external import ExecBot
from .external.commands import EXEC_PREFIX
from .files import append_to_import_path, import_file
from .seeding import reseed_numpy, seed_process
from .siblings import is_shadowed, package_for

T = TypeVar("T")

_SHOWN = 200  # characters of a path in a message
_PATH_VARIABLES = ("VORONOI_CONFIG_DIR", "SSL_CERT_FILE", "SSL_CERT_DIR", "SSLKEYLOGFILE")


def load_bot(spec: str, seed: int | None = None, **options: object) -> Bot:
    """Return the bot for a built-in name, `file.py:function`, `module:function` or `exec:COMMAND`.

    A file alone means its function `move`. A class is instantiated with no arguments, and then the
    instance or its method `move` is called. The options are for built-in bots, and the seed for
    those and for programs. A bot that is not there raises `InvalidBot`. Whatever the bot's own code
    raises while it is imported passes through unchanged. Call the bot's `close()` when done, if it
    has one.
    """
    if spec in BOT_NAMES:
        return make_bot(spec, seed, **options)
    if spec.startswith(EXEC_PREFIX):
        _refuse_options(options)
        return ExecBot(spec.removeprefix(EXEC_PREFIX), seed)
    source, function = _split_spec(spec)
    _refuse_options(options)
    return _load_python_bot(source, _source_file(source), function)


def load_as_main(spec: str, seed: int | None = None, **options: object) -> Bot:
    """Load a bot as the commands do, as the only bot in this process.

    This is `load_bot`, but for a Python bot it also changes to the folder of the bot's file and
    seeds the process's random generators.
    """
    if spec in BOT_NAMES or spec.startswith(EXEC_PREFIX):
        return load_bot(spec, seed, **options)
    source, function = _split_spec(spec)
    _refuse_options(options)
    file, origin = _source_file(source), Path.cwd()
    if seed is not None:
        seed_process(seed)
    if file:
        change_directory(file.parent)
    _use_safe_path_in_children()
    bot = _call_or_retry_from(origin, lambda: _load_python_bot(source, file, function))
    if seed is not None:
        reseed_numpy(seed)
    if origin == Path.cwd() or is_async(bot):
        return bot

    def move(game: Game) -> Batch:
        """Return the bot's move, retrying from the original directory if a file is missing."""
        return _call_or_retry_from(origin, lambda: bot(game.copy()))

    vars(move)["close"] = getattr(bot, "close", lambda: None)
    return move


def is_async(bot: Bot) -> bool:
    """Return whether calling the bot gives a coroutine."""
    return inspect.iscoroutinefunction(bot) or inspect.iscoroutinefunction(type(bot).__call__)


def change_directory(folder: Path) -> None:
    """Change directory, first making `VORONOI_CONFIG_DIR` and the SSL path variables absolute."""
    for name in _PATH_VARIABLES:
        paths = filter(None, os.environ.get(name, "").split(os.pathsep))
        if absolute := [os.path.abspath(os.path.expanduser(path)) for path in paths]:
            os.environ[name] = os.pathsep.join(absolute)
    os.chdir(folder)


def _call_or_retry_from(origin: Path, action: Callable[[], T]) -> T:
    """Call `action`. If it fails on a path that exists under `origin`, change to there and retry.

    This serves a bot whose paths are relative to the folder where the command was given.
    """
    try:
        return action()
    except FileNotFoundError as error:
        if not (isinstance(error.filename, str | Path) and (origin / error.filename).exists()):
            raise
    os.chdir(origin)
    return action()


def _use_safe_path_in_children() -> None:
    """Start `multiprocessing` children with `-P`, to keep the current directory off their path.

    They would otherwise import from there first, until they are sent our own `sys.path`.
    """
    if not sys.flags.safe_path:
        settings = vars(importlib.import_module("multiprocessing.util"))
        flags = settings["_args_from_interpreter_flags"]
        settings["_args_from_interpreter_flags"] = lambda: [*flags(), "-P"]


def _split_spec(spec: str) -> tuple[str, str]:
    """Split a Python bot's spec into its file or module and its function, by default `move`."""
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
    """Raise `InvalidBot` if any options were given, since only built-in bots take them."""
    if options:
        raise InvalidBot(f"Only built-in bots take options, so drop {quoted(min(options))}.")


def _is_dotted_name(text: str) -> bool:
    return all(part.isidentifier() for part in text.split("."))


def _source_file(source: str) -> Path | None:
    """Return the file of a Python bot given by path or module name, or raise `InvalidBot`.

    A module name gives None, for a normal import, unless that would miss a local file of its name.
    """
    if _is_dotted_name(source) and not source.lower().endswith(".py"):
        local = Path.cwd() / f"{source}.py"
        return local if is_shadowed(local) else None
    given, shown = os.path.expanduser(source), quoted(source, _SHOWN)
    if not os.path.isfile(given):
        raise InvalidBot(f"There is no file {shown}.")
    if not os.access(given, os.R_OK):
        raise InvalidBot(f"The file {shown} cannot be read: check its permissions.")
    return Path(given).resolve()


def _load_python_bot(source: str, file: Path | None, function: str) -> Bot:
    """Import `file`, or else the module `source`, and return the bot that is its `function`."""
    try:
        module = import_file(file) if file else _import_module(source)
    except (ImportError, AttributeError) as error:
        for sibling in (file.parent if file else Path.cwd()).glob("*.py"):
            if f"'{sibling.stem}'" in str(error) and is_shadowed(sibling):
                error.add_note(f"Python has another module {sibling.stem}: rename {sibling.name}.")
        raise
    return _find_bot_in(module, function, source)


def _import_module(name: str) -> ModuleType:
    """Import a bot's module by its dotted name, looking in the current directory too."""
    append_to_import_path(here := Path.cwd())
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


def _find_bot_in(module: ModuleType, function: str, source: str) -> Bot:
    """Look up the dotted name `function` in a module, and return it as a callable bot.

    A class on the way is instantiated. `source` is the module's name for error messages.
    """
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
            found = _instantiate(found, named)
        found = getattr(found, part)
    if isinstance(found, type):
        found = _instantiate(found, named)
    if not callable(found):
        found = getattr(found, "move", None)
    if not callable(found):
        raise InvalidBot(
            f"{named} is not a function, and has no method move: "
            "a bot takes a game and returns the positions to play."
        )
    return cast(Bot, found)


def _needs_self(member: object) -> bool:
    """Return whether a class's member is an instance method, going by the arguments it needs."""
    return isinstance(member, FunctionType) and not _accepts_arguments(member, 1)


def _instantiate(kind: type, named: str) -> object:
    """Call the class `kind` with no arguments, or raise `InvalidBot` if it needs some."""
    if not _accepts_arguments(kind, 0):
        raise InvalidBot(
            f"{named} needs arguments to be made: "
            f"write bot = {kind.__name__}(...) in the file, and pass FILE:bot."
        )
    return kind()


def _accepts_arguments(function: FunctionType | type, count: int) -> bool:
    """Return whether a function or class can be called with `count` positional arguments."""
    try:
        inspect.signature(function).bind(*[None] * count)
    except TypeError:
        return False
    except ValueError:  # a class written in C may have no signature
        pass
    return True
