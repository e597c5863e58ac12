"""Print `reference/python-api.md`, made from the source's `__all__` lists and docstrings."""

from collections.abc import Iterator

import griffe

INTRODUCTION = """\
# Python API

Every public name, with the first paragraph of its docstring. `help(name)` has the rest. These
names keep working in later releases, and a name that is not listed here may change.
[The client library](library.md), [Rules](rules.md) and [Analysis](analysis.md) have examples.

`make api` makes this page from the source.
"""

PACKAGES = ("voronoi_client", "voronoi_protocol", "voronoi_server")
MAIN_MODULES = (
    "voronoi_client",
    "voronoi_client.bots",
    "voronoi_client.analysis",
    "voronoi_client.loadtest",
    "voronoi_client.contests.offline",
    "voronoi_protocol",
    "voronoi_protocol.contests",
    "voronoi_server",
)
"""The modules whose names are described. Any other module with an `__all__` has them listed."""

UNEXPORTED_CLASSES = {"voronoi_client": ["online.tournaments.ClientTournaments"]}
"""Classes that a program never imports, but whose objects the module hands out."""

Definition = griffe.Object | griffe.Alias


def summary(definition: Definition) -> str:
    """Return the first paragraph of a docstring, as text for one cell of a table."""
    text = definition.docstring.value if definition.docstring else field_description(definition)
    return " ".join(text.split("\n\n")[0].split()).replace("|", "\\|")


def field_description(definition: Definition) -> str:
    """Return what the "Attributes:" section of its class's docstring says of a field, if any."""
    docstring = definition.parent.docstring if definition.parent else None
    for section in docstring.parse("google", warnings=False) if docstring else ():
        if isinstance(section, griffe.DocstringSectionAttributes):
            descriptions = {field.name: field.description for field in section.value}
            return descriptions.get(definition.name, "")
    return ""


def usage(definition: Definition) -> str:
    """Return a name in backticks, with `async` and the parameters if it is a function."""
    function = definition.final_target if isinstance(definition, griffe.Alias) else definition
    if not isinstance(function, griffe.Function):
        return f"`{definition.name}`"
    prefix = "async " if "async" in function.labels else ""
    return f"`{prefix}{definition.name}({parameter_list(function.parameters)})`"


def parameter_list(parameters: griffe.Parameters) -> str:
    """Return the parameters as a `def` has them, without `self`, `cls` and the types."""
    words: list[str] = []
    for each in parameters:
        if each.kind is griffe.ParameterKind.var_positional:
            words.append(f"*{each.name}")
        elif each.kind is griffe.ParameterKind.var_keyword:
            words.append(f"**{each.name}")
        elif each.name not in ("self", "cls"):
            is_keyword = each.kind is griffe.ParameterKind.keyword_only
            if is_keyword and not any(word.startswith("*") for word in words):
                words.append("*")
            words.append(each.name if each.default is None else f"{each.name}={each.default}")
    return ", ".join(words)


def table(definitions: list[Definition]) -> Iterator[str]:
    """Yield a table of the documented definitions, and a line that lists the others."""
    if rows := [f"| {usage(each)} | {summary(each)} |" for each in definitions if summary(each)]:
        yield "\n".join(["| Name | |", "|---|---|", *rows])
    if plain := [usage(each) for each in definitions if not summary(each)]:
        yield f"{'Also' if rows else 'It has'} {', '.join(plain)}."


def public_members(definition: Definition) -> list[Definition]:
    """Return a class's public fields and methods, or nothing for any other definition."""
    members = definition.all_members if definition.is_class else {}
    return [member for name, member in members.items() if not name.startswith(("_", "model_"))]


def describe_module(module: griffe.Module, described: dict[str, str]) -> Iterator[str]:
    """Yield a module's section. `described` maps each definition seen so far to its module."""
    yield f"## {module.path}"
    yield summary(module)
    names = [*map(str, module.exports or ()), *UNEXPORTED_CLASSES.get(module.path, ())]
    new, repeated = list[Definition](), list[Definition]()
    for definition in (module[name] for name in names):
        home = described.setdefault(definition.canonical_path + definition.name, module.path)
        (new if home == module.path else repeated).append(definition)
    yield from table([each for each in new if not public_members(each)])
    if repeated:
        yield f"Described above, and here too: {', '.join(f'`{each.name}`' for each in repeated)}."
    for definition in filter(public_members, new):
        yield f"### {definition.name}"
        yield summary(definition)
        yield from table(public_members(definition))


def exporting_modules(module: griffe.Module) -> Iterator[griffe.Module]:
    """Yield every module of a package that has names in an `__all__`."""
    if module.exports:
        yield module
    for member in module.members.values():
        if isinstance(member, griffe.Module):
            yield from exporting_modules(member)


def api_page() -> str:
    """Return the whole page as Markdown."""
    loader = griffe.GriffeLoader()
    packages = [loader.load(name) for name in PACKAGES]
    modules = {
        module.path: module
        for package in packages
        if isinstance(package, griffe.Module)
        for module in exporting_modules(package)
    }
    contents = " · ".join(f"[{name}](#{name.replace('.', '')})" for name in MAIN_MODULES)
    paragraphs, described = [INTRODUCTION.strip(), contents], dict[str, str]()
    for name in MAIN_MODULES:
        paragraphs += describe_module(modules.pop(name), described)
    rows = [
        f"| `{name}` | {summary(module)} | `{'`, `'.join(map(str, module.exports or ()))}` |"
        for name, module in sorted(modules.items())
    ]
    paragraphs += "## Other modules", "\n".join(["| Module | | Names |", "|---|---|---|", *rows])
    return "\n\n".join(filter(None, paragraphs)) + "\n"


if __name__ == "__main__":
    print(api_page(), end="")
