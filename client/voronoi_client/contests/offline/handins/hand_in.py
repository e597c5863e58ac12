"""What became of one student's files."""

from dataclasses import dataclass

from voronoi_client.contests.entrants import Entrant


@dataclass(frozen=True)
class HandIn:
    """`source` is its place in the download, and `main` the file that holds its bot.

    With no `entrant` it is left out. With both that and a `problem`, it enters and will forfeit.
    `label` stands for the name where two hand-ins have the same.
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
        """One line for a terminal."""
        if self.status == "ignored":
            return " ".join((f"{self.name} is ignored.", *self.notes))
        verb = "will forfeit" if self.entrant else "is left out"
        return f"{self.name} {verb}. {self.problem} To mend: {self.mend}"

    @property
    def status(self) -> str:
        if self.entrant:
            return "forfeits" if self.problem else "entered"
        return "left out" if self.problem else "ignored"
