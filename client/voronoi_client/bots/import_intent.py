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
    """Guess whether `importer` wants the local `sibling`, not the installed module of its name.

    It does if the sibling defines a name that the importer uses. A sibling that is itself a bot
    must define them all, and the standard or installed module must lack one.
    """
    name = sibling.stem
    used = set(_names_used_from(_parse_or_empty(importer), name)) - {"*"}
    source = sibling / "__init__.py" if sibling.is_dir() else sibling
    module = _parse_or_empty(source)
    defined = {*_defined_names(module, name), *(each.stem for each in sibling.glob("*"))}
    if module.body and (bot := detect_bot(source)) and bot.certainty == Certainty.CERTAIN:
        return bool(used) and used <= defined and not _real_module_has(name, used)
    return bool(used & defined if used and "*" not in defined else defined)


def _real_module_has(name: str, attributes: set[str]) -> bool:
    """Return whether the standard or installed module `name` has all these attributes."""
    try:
        return attributes <= set(dir(import_module(name)))
    except ImportError:
        return False


def _parse_or_empty(file: Path) -> ast.Module:
    """Parse a Python file, or return an empty module if it cannot be read or parsed."""
    try:
        return parse_python(compilable(file.read_bytes()), file.name)
    except (OSError, Unusable):
        return ast.Module([], [])


def _names_used_from(module: ast.Module, name: str) -> Iterator[str]:
    """Yield the attributes and submodules of the module `name` that the code in `module` uses."""
    nodes, aliases = list(ast.walk(module)), set()
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                if alias.name == name:
                    aliases.add(alias.asname or name)
                elif alias.name.startswith(f"{name}."):
                    yield alias.name.split(".")[1]
        elif isinstance(node, ast.ImportFrom) and not node.level:
            top, *submodules = str(node.module).split(".")
            if top == name:
                yield from submodules[:1] or (alias.name for alias in node.names)
    for node in nodes:
        match node:
            case ast.Attribute(value=ast.Name(id=owner), attr=attribute) if owner in aliases:
                yield attribute


def _defined_names(node: ast.AST, name: str) -> Iterator[str]:
    """Yield the globals that some code defines, except whole modules and imports from `name`."""
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        yield node.name
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif isinstance(node, ast.ImportFrom):
        if node.module != name or node.level:
            yield from (alias.asname or alias.name for alias in node.names)
    elif not isinstance(node, ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from _defined_names(child, name)
