"""The report's web page: one HTML file that needs no network, and scripts only for replays."""

import base64
import hashlib
import json
import posixpath
import re
from collections import Counter
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from voronoi_protocol import Record, describe_result
from voronoi_protocol.contests import Tally, crosstable, pair_counts
from voronoi_protocol.display import isolated

from ...text import counted
from ..offline.handins import HandIn
from ..offline.outcome import Outcome, Row
from ..offline.played import Fault, PlayedGame
from . import phrases
from .charts import charts, elo_axis
from .findings import findings

_MAX_REPLAY_BYTES = 4_000_000  # keeps the page small enough to send by mail
_STATIC = files("voronoi_protocol") / "static"
_IMPORT = re.compile(r'(?m)^(?:import|export) \{[^}]*\} from "([^"]+)";\n')


def report_page(summary: Outcome, rows: list[Row], hand_ins: Sequence[HandIn] = ()) -> str:
    """Return a contest's report as one self-contained HTML page.

    `rows` are the contest's standings, from `summary.rows()`. With `hand_ins`, the page also lists
    what became of each student's files.
    """
    import jinja2  # slow to import, and a run with no folder has no report

    assert __package__ is not None
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "assets"),
        autoescape=True,
        finalize=_isolate_output,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    replay = (files(__package__) / "assets" / "replay.js").read_text(encoding="utf-8")
    script = _bundle_script("js/rules/game.js", set()) + replay
    return environment.get_template("report.html").render(
        say=phrases,
        counted=counted,
        summary=summary,
        terms=summary.terms,
        rows=rows,
        hand_ins=sorted(hand_ins, key=lambda each: not each.problem),
        findings=findings(summary, rows),
        counts=summary.terms.is_duel and pair_counts(summary.results, summary.terms.names[0]),
        cells=crosstable(summary.results),
        rounds=_meetings_by_round(summary),
        elo_axis=elo_axis(rows),
        charts=charts(summary, rows),
        winners=Counter(game.result.winner for game in summary.games if game.result.score),
        faults=_group_faults(summary.games),
        replays=_replay_data(summary),
        board_style=(_STATIC / "css/board.css").read_text("utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _bundle_script(module: str, seen: set[str]) -> str:
    """Concatenate a static JavaScript module and its imports, dependencies first, as one script.

    Modules in `seen` are skipped, and the rest are added to it.
    """
    if module in seen:
        return ""
    seen.add(module)
    source = (_STATIC / module).read_text("utf-8")
    folder = posixpath.dirname(module)
    needs = (posixpath.normpath(f"{folder}/{path}") for path in _IMPORT.findall(source))
    return "".join(_bundle_script(need, seen) for need in needs) + _IMPORT.sub("", source)


def _meetings_by_round(summary: Outcome) -> dict[str, dict[str, dict[str, Tally]]]:
    """Return a Swiss or knockout contest's scores by round, meeting number and entrant's name.

    Any other format gives an empty dict.
    """
    if summary.terms.format not in ("swiss", "knockout"):
        return {}
    rounds: dict[str, dict[str, dict[str, Tally]]] = {}
    for result in summary.results:
        round, table, _ = result.key.split(".")
        if round != "0":  # which stands for an unknown round
            sides = rounds.setdefault(round, {}).setdefault(table, {})
            for name in result.entrants:
                sides[name] = sides.get(name, Tally()) + result.tally(name)
    return rounds


def _group_faults(games: list[PlayedGame]) -> list[tuple[str, Fault, int]]:
    """Group faults by entrant and code, and return each group's first game id, fault and count."""
    kinds: dict[tuple[str, str], list[tuple[str, Fault]]] = {}
    for game in games:
        for fault in game.faults:
            kinds.setdefault((fault.player, fault.code), []).append((game.id, fault))
    return [(*cases[0], len(cases)) for _, cases in sorted(kinds.items())]


def _isolate_output(value: object) -> object:
    """Mark right-to-left text in a template's output, so that it cannot reorder what is beside it.

    Markup, and values that are not strings, are returned unchanged.
    """
    return isolated(value) if type(value) is str else value


def _replay_data(summary: Outcome) -> list[dict[str, Any]]:
    """Return the replay viewer's JSON data, for as many of the first games as fit its limit."""
    replays, size, rules = [], 0, summary.terms.rules
    for game in summary.games:
        if not game.line:
            continue
        data = json.loads(game.line)
        size += len(json.dumps(data["moves"])) + 200
        if size > _MAX_REPLAY_BYTES:
            break
        result = game.result
        # Only the outcome is put into words, so the moves need not be replayed here.
        record = Record(game.id, rules, "", "", [], result.score, result.winner, data["reason"])
        replays.append(
            {
                "id": game.id,
                "white": isolated(result.white),
                "black": isolated(result.black),
                "winner": result.winner,
                "moves": data["moves"],
                "opening": data.get("random_plies", data.get("opening_plies", 0)),
                "result": describe_result(record),
                "faults": [isolated(f"{fault.player}: {fault.message}") for fault in game.faults],
            }
        )
    return replays
