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
    """Run `work` in the console that suits the terminal, and return the exit status.

    `plain` asks for plain lines with no redrawing, and `spoken` for a screen reader's sentences.
    """
    console = _choose_console(plain, spoken)
    return asyncio.run(console.run(work(console)))


def _choose_console(plain: bool, spoken: bool) -> Console:
    """Return a full-screen console if the terminal and the options allow, or else a plain one."""
    is_interactive = bool(sys.stdin) and sys.stdin.isatty()
    can_redraw = sys.stdout.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")
    if plain or spoken or not is_interactive or not can_redraw:
        return Transcript(unicode=_has_unicode(), scripted=not is_interactive, spoken=spoken)
    from .screen import Screen  # a pipe need not wait for prompt_toolkit to load

    return Screen(unicode=_has_unicode())


def _has_unicode() -> bool:
    """Return whether the terminal can show Unicode.

    The locale is checked too, since Python writes UTF-8 even in the C locale.
    """
    names = [sys.stdout.encoding] + [locale.getencoding()] * (os.name == "posix")
    return all(codecs.lookup(name).name == "utf-8" for name in names)
