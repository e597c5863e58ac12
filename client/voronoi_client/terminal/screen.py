"""The full-screen console, which is drawn by prompt_toolkit."""

import asyncio
import io
import os
import sys
from collections import deque
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, redirect_stderr, redirect_stdout, suppress
from functools import lru_cache

from prompt_toolkit import Application, print_formatted_text
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.filters import Condition
from prompt_toolkit.formatted_text import FormattedText
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import (
    BufferControl,
    FormattedTextControl,
    HSplit,
    Layout,
    VSplit,
    Window,
)
from prompt_toolkit.output import ColorDepth, create_output

from ..drawing.styles import TextLine, View, Viewport, printable, wrapped
from .console import Console

# Mid tones, which read on a light background and on a dark one.
_STYLES = {"white": "#d78700", "black": "#5f87ff", "dim": "#808080", "alarm": "bold ansired"}
_REDRAW_SECONDS = 0.2
_HANGUP_STATUS = 129


class Screen(Console):
    """A console that fills the terminal, and redraws itself above the line being typed."""

    def __init__(self, *, unicode: bool) -> None:
        super().__init__(unicode=unicode, scripted=False)
        self._view = View()
        self._cached_body = lru_cache(maxsize=1)(lambda view, viewport: view.body(viewport))
        self._remarks: deque[tuple[str, str]] = deque(maxlen=5)
        self._alert: str | None = None
        self._suggestion = ""
        self._page: Sequence[str] = ()
        self._page_start = self._page_next = 0
        self._kept: list[tuple[View | None, Sequence[str]]] = []
        self._buffer = Buffer(multiline=False, accept_handler=self._on_enter)
        picture = Window(FormattedTextControl(self._render), dont_extend_height=True)
        prompt = Window(FormattedTextControl([("bold", "> ")]), width=2, height=1)
        line = Window(BufferControl(self._buffer), height=1)
        self._app: Application[None] = Application(
            Layout(HSplit([picture, VSplit([prompt, line]), Window()]), focused_element=line),
            key_bindings=self._key_bindings(),
            full_screen=True,
            refresh_interval=_REDRAW_SECONDS,
            color_depth=ColorDepth.MONOCHROME if os.environ.get("NO_COLOR") else None,
            output=create_output(sys.stdout),
        )

    def show(self, view: View) -> None:
        self._view = view
        self._app.invalidate()

    def say(self, text: str, style: str = "") -> None:
        self._remarks.append((text, style))
        self._app.invalidate()

    def suggest(self, line: str) -> None:
        """Set the line that the Tab key types, and say so. An empty line removes it."""
        self._suggestion = line
        if line:
            self.say("Press Tab to type it.", "dim")

    def clear_messages(self) -> None:
        self._remarks.clear()
        self._page = ()

    def page(self, paragraphs: Sequence[str]) -> None:
        """Display a long text in place of the board, a screenful at a time."""
        self._page, self._page_start = paragraphs, 0
        self._app.invalidate()

    def alert(self, text: str | None) -> None:
        """Display a problem until another replaces it. None clears it."""
        self._alert = text
        self._app.invalidate()

    def keep(self, *remarks: str, view: View | None = None) -> None:
        """Show messages now, and print them again below `view` when the full screen closes."""
        self._kept.append((view, remarks))
        super().keep(*remarks)

    @asynccontextmanager
    async def attached(self) -> AsyncIterator[None]:
        """Run the full-screen display for a `with` block.

        Afterwards print the block's captured output, and the messages that were passed to `keep`.
        """
        printed, started = io.StringIO(), asyncio.Event()  # a bot's prints would spoil the screen
        running = asyncio.create_task(self._run_app(started))
        try:
            await started.wait()
            with redirect_stdout(printed), redirect_stderr(printed):
                yield
        finally:
            if self._app.future and not self._app.future.done():
                self._app.exit()
            await running
            with suppress(OSError):  # the terminal may be gone
                print(printed.getvalue(), end="", flush=True)
                self._print_kept()

    async def _run_app(self, started: asyncio.Event) -> None:
        """Run the prompt_toolkit application, and stop the console if the terminal fails."""
        try:
            await self._app.run_async(started.set, set_exception_handler=False, handle_sigint=False)
        except (EOFError, OSError):
            self.stop(_HANGUP_STATUS)
        except Exception:
            self.stop(1)
            raise
        finally:
            started.set()

    def _print_kept(self) -> None:
        """Print the views and messages that were saved for after the full-screen display ends."""
        output = self._app.output
        for view, remarks in self._kept:
            lines = view.whole(output.get_size().columns) if view else []
            if lines := lines + [[("", remark)] for remark in remarks]:
                text = self._formatted([[], *lines] if view else lines)
                print_formatted_text(text, output=output, color_depth=self._app.color_depth)

    def _render(self) -> FormattedText:
        """Return all that is above the prompt: the view or a page of text, and the messages."""
        height, width = self._app.output.get_size()
        head, foot = self._view.head(width), self._view.foot(width)
        if self._alert:
            foot += wrapped(self._alert, width, "alarm")
        said = [line for text, style in self._remarks for line in wrapped(text, width, style)]
        foot += said[-max(2, height // 3) :] or [[]]
        room = height - len(head) - len(foot) - 1
        if room > 14:
            head, room = [*head, []], room - 1
        viewport = Viewport(width, max(0, room), self._buffer.text)
        body = self._page_lines(viewport) if self._page else self._cached_body(self._view, viewport)
        return self._formatted([*head, *body[: viewport.height], *foot][1 - max(2, height) :])

    def _page_lines(self, viewport: Viewport) -> list[TextLine]:
        """Return the current screenful of a long text, and record where the next one starts."""
        lines = [line for text in self._page for line in wrapped(text, viewport.width)]
        end = self._page_start + max(1, viewport.height - 1)
        self._page_next = end if end < len(lines) else 0
        more = "Enter shows more." if self._page_next else "Enter returns to the board."
        return [*lines[self._page_start : end], [("dim", more)]]

    def _formatted(self, lines: list[TextLine]) -> FormattedText:
        """Convert styled lines to prompt_toolkit's formatted text, made safe to print."""
        spans = [
            (" ".join(_STYLES.get(word, word) for word in style.split()), text)
            for line in lines
            for style, text in (("", "\n"), *printable(line, unicode=self.unicode))
        ]
        return FormattedText(spans[1:])

    def _on_enter(self, buffer: Buffer) -> bool:
        """Handle Enter: show more of a long text, or queue the line. False clears the buffer."""
        if self._page and not buffer.text.strip():
            self._page_start = self._page_next
            self._page = self._page if self._page_next else ()
        else:
            self.clear_messages()
            self.enter(buffer.text)
        return False

    def _key_bindings(self) -> KeyBindings:
        """Return the key bindings for Ctrl-C, Ctrl-D, Ctrl-Z, Tab, the arrows and pasting."""
        keys, buffer = KeyBindings(), self._buffer
        is_empty = Condition(lambda: not buffer.text)
        steps = is_empty & Condition(lambda: self.arrow_lines is not None)

        @keys.add("c-c")
        def clear_or_leave(event: KeyPressEvent) -> None:
            """Handle Ctrl-C: clear the typed line, or if it is empty, ask to quit."""
            if buffer.text:
                buffer.reset()
            else:
                self.interrupt()

        @keys.add("c-d", filter=is_empty)
        def leave(event: KeyPressEvent) -> None:
            """Handle Ctrl-D: ask to quit, with exit status 0."""
            self.interrupt("Ctrl-D", 0)

        @keys.add("c-z")
        def suspend(event: KeyPressEvent) -> None:
            event.app.suspend_to_background()

        @keys.add("tab")
        def take_suggestion(event: KeyPressEvent) -> None:
            """Handle Tab: type the suggested move, if the input line is empty."""
            if not buffer.text:
                self._page = ()
                buffer.insert_text(self._suggestion)

        @keys.add("left", filter=steps)
        @keys.add("right", filter=steps)
        def step(event: KeyPressEvent) -> None:
            """Handle the left or right arrow: enter the command that steps through a replay."""
            if self.arrow_lines:
                self.enter(self.arrow_lines[event.key_sequence[0].key == Keys.Right])

        @keys.add(Keys.BracketedPaste)
        def paste(event: KeyPressEvent) -> None:
            """Insert pasted text as one line, so that its line breaks submit nothing."""
            buffer.insert_text(" ".join(event.data.split()))

        return keys
