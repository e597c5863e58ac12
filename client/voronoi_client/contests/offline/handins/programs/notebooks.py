"""Extracting the bot from a Jupyter notebook, without the cells that try it out."""

import ast
import json
import re
import symtable
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from typing import NamedTuple

from voronoi_client.bots.detection import DEFINES_MOVE
from voronoi_client.bots.entry_points import find_entry_point
from voronoi_client.bots.errors import Unusable
from voronoi_client.bots.source_text import is_valid_python, parse_python

from ..file_names import portable_name

_MAGIC = re.compile(r"(?m)^([ \t]*)(?:[%!?]|\w+ *= *[%!]|[\w.]+\?+$|pip3? install ).*")
_WRITE_FILE = re.compile(r"\s*%%(?:writefile|file) +(-a +)?(.+)\n")
_WRAPPER = re.compile(r"\s*%%(time|capture)\b.*")
_DEFINITIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef


class _Statement(NamedTuple):
    """A top-level statement in a notebook's cell.

    `reads` are the globals that it or its functions use. `changes` are those that running it binds
    or mutates.
    """

    cell: int
    node: ast.stmt
    reads: set[str]
    changes: set[str]


def convert_notebook(text: str, name: str) -> tuple[str | None, dict[str, str]]:
    """Return a notebook's bot as Python, if any, and the files of its `%%writefile` cells."""
    files: dict[str, str] = {}
    nodes: list[tuple[int, ast.stmt]] = []
    for number, cell in enumerate(_code_cells(text, name), 1):
        if written := _WRITE_FILE.match(cell):
            file = portable_name(PurePosixPath(written[2].strip(" '\"")).name)
            files[file] = (files.get(file, "") if written[1] else "") + cell[written.end() :] + "\n"
        elif _WRAPPER.match(cell) or not cell.lstrip().startswith("%%"):
            code = cell if is_valid_python(cell) else _MAGIC.sub(r"\1pass", cell)
            if is_valid_python(code) or DEFINES_MOVE.search(code):
                body = parse_python(code, f"{name}, code cell {number}").body
                nodes += [(number, node) for node in body]
    entry = find_entry_point(ast.Module([node for _, node in nodes], []))
    if entry is None:
        return None, files
    kept = _needed_statements(list(_analyse_statements(nodes)), entry.expression.partition("(")[0])
    return "".join(f"# code cell {s.cell}\n{ast.unparse(s.node)}\n" for s in kept), files


def _code_cells(text: str, name: str) -> list[str]:
    """Return the source of each code cell in a notebook's JSON, or raise `Unusable`."""
    try:
        cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
        return ["".join(cell["source"]) for cell in cells]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise Unusable(f"{name} is not a notebook.", "Save it again from Jupyter.") from None


def _analyse_statements(nodes: list[tuple[int, ast.stmt]]) -> Iterator[_Statement]:
    """Yield each statement of a notebook with the globals that it reads and changes."""
    effects: dict[str, set[str]] = {}  # what calling each function alters
    modules: set[str] = set()
    for cell, node in nodes:
        with suppress(SyntaxError):  # such as a `return` outside a function
            table = symtable.symtable(ast.unparse(node), "cell", "exec")
            reads, symbols = _global_names(table), table.get_symbols()
            binds = {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}
            modules |= {s.get_name() for s in symbols if s.is_imported()}
            altered = (_mutated_names(node) & reads) - modules
            altered = altered.union(*(effects.get(name, ()) for name in reads))
            if isinstance(node, _DEFINITIONS):
                effects[node.name], altered = altered, set()
            elif isinstance(node, ast.For | ast.With):
                reads -= binds  # its own variable, whatever else has had that name
            yield _Statement(cell, node, reads, binds | altered)


def _global_names(table: symtable.SymbolTable) -> set[str]:
    """Return the global names that are used in a scope and in all the scopes inside it."""
    symbols = (s for s in table.get_symbols() if s.is_global())
    own = {s.get_name() for s in symbols if s.is_referenced() or table.get_name() != "top"}
    return own.union(*map(_global_names, table.get_children()))


def _mutated_names(statement: ast.stmt) -> set[str]:
    """Return each name that a statement mutates, as in `a[0] = …`, `a.append(…)` or `global a`."""
    names: set[str] = set()
    for node in ast.walk(statement):
        target: ast.expr | None = None
        if isinstance(node, ast.Global):
            names.update(node.names)
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            target = node.value.func if isinstance(node.value.func, ast.Attribute) else None
        elif isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
            target = node.value
        while isinstance(target, ast.Attribute | ast.Subscript):
            target = target.value
        if isinstance(target, ast.Name):
            names.add(target.id)
    return names


def _needed_statements(statements: list[_Statement], entry: str) -> list[_Statement]:
    """Return the statements of a notebook that its bot, named `entry`, depends on.

    Statements that only call the bot, to test it, are left out.
    """
    callers = {entry}
    for each in statements:
        if isinstance(each.node, _DEFINITIONS) and each.reads & callers:
            callers.add(each.node.name)
    possible = [each for each in statements if not _tries_bot_out(each, entry, callers)]
    needed, kept = {entry}, list[_Statement]()
    while True:
        wanted = [s for s in possible if s.changes & needed or _is_always_kept(s.node)]
        if len(wanted) == len(kept):
            return sorted(kept, key=lambda s: getattr(s.node, "module", "") != "__future__")
        kept = wanted
        needed = needed.union(*(each.reads for each in kept))


def _tries_bot_out(statement: _Statement, entry: str, callers: set[str]) -> bool:
    """Return whether a statement calls the bot `entry` or its `callers`, instead of defining it.

    Such a statement may well call its result `move`, which would replace the function.
    """
    node = statement.node
    if isinstance(node, _DEFINITIONS):
        return False
    if entry not in statement.changes:
        return bool(statement.reads & callers)
    called = {ast.unparse(each.func) for each in ast.walk(node) if isinstance(each, ast.Call)}
    return isinstance(node, ast.For | ast.While) or bool(called & callers)


def _is_always_kept(node: ast.stmt) -> bool:
    """Return whether a statement is a `__future__` or `*` import, whose effect cannot be traced."""
    return isinstance(node, ast.ImportFrom) and (
        node.module == "__future__" or node.names[0].name == "*"
    )
