"""Finding the function or class that plays in a Python module, from its syntax alone."""

import ast
from collections.abc import Iterator
from typing import NamedTuple

_Function = ast.FunctionDef | ast.AsyncFunctionDef


class EntryPoint(NamedTuple):
    """The `expression` that gives a module's bot. A re-export is imported from another module."""

    expression: str
    is_reexport: bool = False


def find_entry_point(module: ast.Module) -> EntryPoint | None:
    """Return the callable that makes a Python bot's moves, or None if there is none or several.

    That is its `move`; or else its only class with a method `move`; or else its only function of
    one parameter `game` that no other such function calls.
    """
    nodes = list(_nodes_run_on_import(module))
    functions = {node.name: node for node in nodes if isinstance(node, _Function)}
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    if "move" in functions or "move" in stored:
        return EntryPoint("move")
    imported = {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    if "move" in imported and "shutil" not in imported_names(module):
        return EntryPoint("move", is_reexport=True)
    if classes := {n.name for n in nodes if isinstance(n, ast.ClassDef) and _is_bot_class(n)}:
        return None if len(classes) > 1 else EntryPoint(f"{classes.pop()}().move")
    players = {name: node for name, node in functions.items() if _required_args(node) == ["game"]}
    called = {
        node.id
        for name, function in players.items()
        for node in ast.walk(function)
        if isinstance(node, ast.Name) and node.id != name
    }
    outermost = players.keys() - called
    return EntryPoint(outermost.pop()) if len(outermost) == 1 else None


def has_function_of_game(module: ast.Module) -> bool:
    """Return whether a module has a top-level function whose only required parameter is `game`."""
    return any(isinstance(n, _Function) and _required_args(n) == ["game"] for n in module.body)


def imported_names(module: ast.Module) -> frozenset[str]:
    """Return each part of each dotted name that a module imports, and `.` for a relative import."""
    names: set[str] = set()
    for node in ast.walk(module):
        if isinstance(node, ast.alias):
            names.update(node.name.split("."))
        elif isinstance(node, ast.ImportFrom):
            names.update((node.module or "").split("."), "." * bool(node.level))
    return frozenset(names)


def _nodes_run_on_import(module: ast.Module) -> Iterator[ast.AST]:
    """Yield the syntax nodes that can define a module's globals when it is imported.

    The insides of functions, classes, loops and `if __name__ == ...` blocks are skipped.
    """
    waiting: list[ast.AST] = list(module.body)
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, ast.If) and "__name__" in ast.unparse(node.test):
            waiting += node.orelse
        elif isinstance(node, ast.For | ast.While):
            pass  # a loop's `move` is a point, in a game played by hand
        elif not isinstance(node, _Function | ast.ClassDef | ast.comprehension):
            waiting += ast.iter_child_nodes(node)


def _required_args(function: _Function) -> list[str]:
    """List the names of a function's positional parameters that have no default."""
    names = [each.arg for each in (*function.args.posonlyargs, *function.args.args)]
    return names[: len(names) - len(function.args.defaults)]


def _is_bot_class(node: ast.ClassDef) -> bool:
    """Return whether a class needs no arguments and has a method `move` that takes one."""
    methods = {
        each.name: len(_required_args(each)) for each in node.body if isinstance(each, _Function)
    }
    return methods.get("move") == 2 and methods.get("__init__", 1) == 1
