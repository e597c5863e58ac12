"""The errors for a bot that cannot be loaded or built, or that fails to move."""

from voronoi_protocol.errors import CodedError, VoronoiError


class InvalidBot(VoronoiError, ValueError):
    """A bot name, file, function or option that does not lead to a bot."""

    in_bot = False  # its message says all, so no command shows a traceback


class BotFault(CodedError):
    """A failure to give a legal move.

    `code` is missing, crash, timeout, illegal, rubbish or flood.
    """


class Unusable(Exception):
    """Files that give no bot that can run, with the `problem` and `advice` for their author."""

    def __init__(self, problem: str, advice: str) -> None:
        super().__init__(problem)
        self.problem, self.advice = problem, advice
