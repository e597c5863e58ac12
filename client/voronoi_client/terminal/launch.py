"""Choosing the console that suits the terminal, and running a command in it."""

import asyncio
import codecs
import locale
import os
import sys
from collections.abc import Callable, Coroutine
from typing import Any

from .console import Console
from .transcript import Transcript


def launch(
    work: Callable[[Console], Coroutine[Any, Any, None]], *, plain: bool, spoken: bool = False
) -> int:
    """Return the exit status. `spoken` is for a screen reader."""
    console = _console(plain, spoken)
    return asyncio.run(console.run(work(console)))


def _console(plain: bool, spoken: bool) -> Console:
    typed = bool(sys.stdin) and sys.stdin.isatty()
    can_redraw = sys.stdout.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")
    if plain or spoken or not typed or not can_redraw:
        return Transcript(unicode=_has_unicode(), scripted=not typed, spoken=spoken)
    from .screen import Screen  # a pipe need not wait for prompt_toolkit to load

    return Screen(unicode=_has_unicode())


def _has_unicode() -> bool:
    """Python writes UTF-8 even in the C locale, where the terminal may not show it."""
    names = [sys.stdout.encoding] + [locale.getencoding()] * (os.name == "posix")
    return all(codecs.lookup(name).name == "utf-8" for name in names)
