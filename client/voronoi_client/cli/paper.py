"""The command `voronoi paper`, which checks the paper's claims by play."""

import json
from pathlib import Path
from typing import Annotated

from rich.console import Console
from rich.progress import track
from rich.table import Column, Table

from voronoi_protocol import Record

from ..errors import Mistake
from ..paper import CLAIMS, Finding, check, pictures
from ..text import plain
from .options import Json, Seed, option

Folder = Annotated[
    Path | None,
    option("--pictures", metavar="FOLDER", help="Instead, draw the strategies there as SVG."),
]


def command(seed: Seed = 0, as_json: Json = False, folder: Folder = None) -> None:
    """Check every claim of the paper by play, and fail if one does not hold."""
    if folder is not None:
        _write_pictures(folder)
        return
    errors = Console(stderr=True)
    claims = track(
        CLAIMS, "Playing", console=errors, transient=True, disable=not errors.is_terminal
    )
    findings = [check(claim, seed or 0) for claim in claims]
    if as_json:
        for finding in findings:
            print(json.dumps(finding.to_dict()))
    else:
        _print_findings(findings)
    if failed := [finding for finding in findings if not finding.holds]:
        sources = ", ".join(finding.claim.source for finding in failed)
        raise Mistake(f"{len(failed)} of {len(findings)} claims did not hold: {sources}.")


def _print_findings(findings: list[Finding]) -> None:
    """Print a table of the claims and their outcomes, and then each counterexample."""
    table = Table("Paper", "Claim", Column("Games", justify="right"), "Outcome", box=None)
    for each in findings:
        outcome = "holds" if each.holds else "FAILS"
        table.add_row(each.claim.source, each.claim.statement, str(each.games), outcome)
    Console(markup=False, highlight=False).print(table)
    for each in findings:
        if each.counterexample:
            print(f"Against {each.claim.source}: {Record.of(each.counterexample).to_json()}")


def _write_pictures(folder: Path) -> None:
    """Write the SVG picture of each strategy into a folder, creating it if need be."""
    drawn = pictures()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, svg in drawn.items():
            (folder / name).write_bytes(svg.encode())
    except OSError as error:
        raise Mistake(f"Cannot write pictures to {folder}: {error.strerror}.") from None
    print(plain(f"Wrote {len(drawn)} pictures to {folder}."))
