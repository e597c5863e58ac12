"""What in a Python module is a bot, going by its syntax alone."""

import ast
from collections.abc import Iterator
from typing import NamedTuple

_Function = ast.FunctionDef | ast.AsyncFunctionDef


class Entry(NamedTuple):
    """`expression` gives the bot. One that is `borrowed` is imported from another module."""

    expression: str
    borrowed: bool = False


def find_entry(module: ast.Module) -> Entry | None:
    """`move`, or else the one class that has it, or the one outermost function of a `game`."""
    nodes = list(_when_imported(module))
    functions = {node.name: node for node in nodes if isinstance(node, _Function)}
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    if "move" in functions or "move" in stored:
        return Entry("move")
    imported = {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    if "move" in imported and "shutil" not in imports(module):
        return Entry("move", borrowed=True)
    classes = {node.name for node in nodes if isinstance(node, ast.ClassDef) and _can_move(node)}
    if classes:
        return None if len(classes) > 1 else Entry(f"{classes.pop()}().move")
    players = {name: node for name, node in functions.items() if _required(node) == ["game"]}
    called = {
        node.id
        for name, function in players.items()
        for node in ast.walk(function)
        if isinstance(node, ast.Name) and node.id != name
    }
    outermost = players.keys() - called
    return Entry(outermost.pop()) if len(outermost) == 1 else None


def takes_game(module: ast.Module) -> bool:
    return any(isinstance(n, _Function) and _required(n) == ["game"] for n in module.body)


def imports(module: ast.Module) -> set[str]:
    """Every part of every name that it imports, and `.` for a relative import."""
    names: set[str] = set()
    for node in ast.walk(module):
        if isinstance(node, ast.alias):
            names.update(node.name.split("."))
        elif isinstance(node, ast.ImportFrom):
            names.update((node.module or "").split("."), "." * bool(node.level))
    return names


def _when_imported(module: ast.Module) -> Iterator[ast.AST]:
    waiting: list[ast.AST] = list(module.body)
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, ast.If) and "__name__" in ast.unparse(node.test):
            waiting += node.orelse
        elif isinstance(node, ast.For | ast.While):
            pass  # a loop's `move` is a point, in a game played by hand
        elif not isinstance(node, _Function | ast.ClassDef | ast.comprehension):
            waiting += ast.iter_child_nodes(node)


def _required(function: _Function) -> list[str]:
    names = [each.arg for each in (*function.args.posonlyargs, *function.args.args)]
    return names[: len(names) - len(function.args.defaults)]


def _can_move(node: ast.ClassDef) -> bool:
    methods = {each.name: len(_required(each)) for each in node.body if isinstance(each, _Function)}
    return methods.get("move") == 2 and methods.get("__init__", 1) == 1
