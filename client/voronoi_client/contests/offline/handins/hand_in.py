"""The pipeline's result for one student."""

from dataclasses import dataclass

from voronoi_client.contests.entrants import Entrant


@dataclass(frozen=True)
class HandIn:
    """One student's files, and what became of them.

    `source` is their place in the download, and `main` is the file that holds the bot. `label`
    replaces `name` where two hand-ins have the same name. `mend` is the advice for the `problem`.
    With no `entrant` the hand-in does not play. With an entrant and a problem, it enters and will
    forfeit.
    """

    name: str
    label: str
    source: str
    entrant: Entrant | None = None
    main: str = ""
    problem: str = ""
    mend: str = ""
    notes: tuple[str, ...] = ()

    @property
    def trouble(self) -> str:
        """A line for the terminal on why this hand-in is ignored, left out or will forfeit."""
        if self.status == "ignored":
            return " ".join((f"{self.name} is ignored.", *self.notes))
        verb = "will forfeit" if self.entrant else "is left out"
        return f"{self.name} {verb}. {self.problem} To mend: {self.mend}"

    @property
    def status(self) -> str:
        """One of "entered", "forfeits", "left out" and "ignored"."""
        if self.entrant:
            return "forfeits" if self.problem else "entered"
        return "left out" if self.problem else "ignored"
