"""Whether `import random` means the `random.py` beside a bot, going by the two files' syntax.

That file may as well be another bot, the author's or a classmate's, and must then be left alone.
"""

import ast
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path

from .detection import Certainty, detect_bot
from .errors import Unusable
from .source_text import compilable, parse_python


@cache
def means_sibling(importer: Path, sibling: Path) -> bool:
    """Whether it has what the `importer` takes from the module of that name."""
    name = sibling.stem
    taken = set(_taken(_parsed(importer), name)) - {"*"}
    source = sibling / "__init__.py" if sibling.is_dir() else sibling
    module = _parsed(source)
    defined = {*_defined(module, name), *(each.stem for each in sibling.glob("*"))}
    if module.body and (bot := detect_bot(source)) and bot.certainty == Certainty.CERTAIN:
        return bool(taken) and taken <= defined and not _real_one_has(name, taken)
    return bool(taken & defined if taken and "*" not in defined else defined)


def _real_one_has(name: str, attributes: set[str]) -> bool:
    try:
        return attributes <= set(dir(import_module(name)))
    except ImportError:
        return False


def _parsed(file: Path) -> ast.Module:
    try:
        return parse_python(compilable(file.read_bytes()), file.name)
    except (OSError, Unusable):
        return ast.Module([], [])


def _taken(module: ast.Module, name: str) -> Iterator[str]:
    nodes, aliases = list(ast.walk(module)), set()
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                if alias.name == name:
                    aliases.add(alias.asname or name)
                elif alias.name.startswith(f"{name}."):
                    yield alias.name.split(".")[1]
        elif isinstance(node, ast.ImportFrom) and _is_from(node, name):
            yield from str(node.module).split(".")[1:2] or (alias.name for alias in node.names)
    for node in nodes:
        match node:
            case ast.Attribute(value=ast.Name(id=owner), attr=attribute) if owner in aliases:
                yield attribute


def _defined(node: ast.AST, name: str) -> Iterator[str]:
    """Its globals, apart from whole modules and what it has from its namesake."""
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        yield node.name
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif isinstance(node, ast.ImportFrom):
        if node.module != name or node.level:
            yield from (alias.asname or alias.name for alias in node.names)
    elif not isinstance(node, ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from _defined(child, name)


def _is_from(node: ast.ImportFrom, name: str) -> bool:
    return not node.level and str(node.module).partition(".")[0] == name
