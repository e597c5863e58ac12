"""Choosing the one file of a copied hand-in that plays."""

import re
from collections.abc import Callable
from pathlib import Path, PurePath

from voronoi_client.bots.detection import MAX_SOURCE_BYTES, BotFile, Certainty, detect_bot
from voronoi_client.bots.errors import Unusable
from voronoi_client.bots.source_text import decode_source

from ..download.members import ZIP_ADVICE
from ..file_names import CODE_FILE, archive_stem, without_copy_mark
from .sources import PASTED_SUFFIX, Sources
from .unpacking import Unpacker, files_under

TEST_PATH = re.compile(r"(?i:(^|[/_ -])(tests?|testing|conftest)([/_ .-]|\d))|Tests?\.java")

_EXAMPLE_PATH = re.compile(
    r"(?i)(^|[/_ -])(examples?|samples?|starter|template|old|backup|opponents?)([/_ .-]|\d)"
)
_UNSUPPORTED_ARCHIVE = re.compile(r"(?i)\.(rar|7z)$")
_WRITE_MOVE = "Hand in a Python file with a function move(game), or C, C++, Java or JavaScript."


def choose_bot(unpacker: Unpacker) -> tuple[BotFile, str]:
    """Pick the file that is the bot in a hand-in's copy, and return it with its original name.

    Archives are unpacked until a file is clearly the bot, and rejected files go into the unpacker's
    notes. Raise `Unusable` if no file can play, or if several are equally likely.
    """
    sources = Sources(unpacker.folder)
    while True:
        sources.repair_new_files()
        bot, rivals = _likeliest_bot(sources)
        unused = _unused_files(bot, sources) if bot else []
        if (bot and _is_clearly_the_bot(bot, sources, unused)) or not unpacker.unpack_archives():
            break
    if bot is None:
        raise _explain_no_bot(sources.original_names(), sources)
    main, notes = sources.original_name(bot.path), unpacker.notes
    unread = [name for name in unused if name in sources.unreadable or _is_archive(name)]
    # The teacher's example must not be graded as the student's work.
    if unused and _is_test_or_example(main):
        if meant := unread or [name for name in unused if _is_called_bot(PurePath(name))]:
            raise _explain_no_bot(meant, sources)
        notes.append(f"{main} plays, as there is no bot in {', '.join(unused[:6])}.")
    if bot.entry_point not in (None, "move"):
        notes.append(f"It has no function move, so {bot.entry_point} plays.")
    if rivals + unread and not bot.syntax_error:
        notes.append(f"Passed over: {', '.join((rivals + unread)[:6])}.")
    return bot, main


def _likeliest_bot(sources: Sources) -> tuple[BotFile | None, list[str]]:
    """Return the hand-in's file most likely to be its bot, and the names of the runners-up.

    Those look at least as much like a bot. Raise `Unusable` if different files tie for first.
    """
    everyone = left = [b for path in files_under(sources.folder) if (b := _detect(path, sources))]
    for is_preferred in _preferences(sources):
        left = [each for each in left if is_preferred(each, left)] or left
    left = list({each.path.read_bytes(): each for each in reversed(left)}.values())[::-1]
    if not left:
        return None, []
    best = left[0]
    if len(left) > 1:
        names = _first_few([sources.original_name(each.path) for each in left])
        rename = f", or call the one that should play bot{best.path.suffix}"
        raise Unusable(
            f"Several files could be the bot: {names}.",
            f"Keep only one{'' if _is_called_bot(best.path) else rename}.",
        )
    rivals = (each for each in everyone if each.certainty <= best.certainty and each is not best)
    return best, [sources.original_name(each.path) for each in rivals if not each.is_reexport]


def _detect(path: Path, sources: Sources) -> BotFile | None:
    """Return how surely a hand-in's file is a bot, and what to call in it, or None if it is not.

    Code pasted into a course site's text box ranks below a real source file.
    """
    bot = detect_bot(path, sources.original_name(path))
    if bot and bot.entry_point and path.name.endswith(PASTED_SUFFIX):
        return bot._replace(certainty=Certainty.LIKELY)
    return bot


def _preferences(sources: Sources) -> list[Callable[[BotFile, list[BotFile]], bool]]:
    """List the filters, most important first, that pick the bot among a hand-in's files.

    Each is given one candidate and all that remain, and says whether to prefer that one.
    """

    def relative_path(each: BotFile) -> str:
        """Return a candidate bot file's path within its hand-in, with forward slashes."""
        return each.path.relative_to(sources.folder).as_posix()

    def is_imported(each: BotFile, left: list[BotFile]) -> bool:
        """Return whether another of the candidate bot files in `left` imports this one."""
        return any(each.path.stem in other.imports for other in left if other is not each)

    return [
        lambda each, _: each.certainty < Certainty.RUNNABLE,
        lambda each, _: not TEST_PATH.search(relative_path(each)),
        lambda each, _: not _EXAMPLE_PATH.search(relative_path(each)),
        lambda each, _: _is_called_bot(each.path),
        lambda each, left: each.certainty == min(other.certainty for other in left),
        lambda each, _: not each.is_reexport,
        lambda each, left: not is_imported(each, left),
        lambda each, _: _normalized_stem(each.path) == "main",
        lambda each, _: not sources.original_name(each.path).endswith(".ipynb"),
        lambda each, left: (
            each.path.name in ("bot.py", "bot.js")
            and each.path not in sources.origins
            and all(other.path.is_relative_to(each.path.parent) for other in left)
        ),
    ]


def _unused_files(bot: BotFile, sources: Sources) -> list[str]:
    """List the student's own Python, notebooks and archives that the bot does not use."""
    with bot.path.open("rb") as file:
        text = decode_source(file.read(MAX_SOURCE_BYTES))

    def is_unused(path: PurePath) -> bool:
        """Return whether the bot neither imports this Python file nor mentions this archive.

        Any other kind of file gives False.
        """
        if _is_archive(path.name):
            return path.name not in text
        is_module = path.suffix.lower() in (".py", ".ipynb") and path.stem != "__init__"
        return is_module and path.stem not in bot.imports

    others = (name for name in sources.original_names() if name != sources.original_name(bot.path))
    return [name for name in others if not _is_test_or_example(name) and is_unused(PurePath(name))]


def _is_clearly_the_bot(bot: BotFile, sources: Sources, unused: list[str]) -> bool:
    """Return whether a file is so sure to be the bot that archives beside it need not be opened."""
    name = sources.original_name(bot.path)
    is_example_beside_archive = _EXAMPLE_PATH.search(name) and any(map(archive_stem, unused))
    is_doubtful = TEST_PATH.search(name) or is_example_beside_archive
    return bot.certainty == Certainty.CERTAIN and not is_doubtful


def _explain_no_bot(names: list[str], sources: Sources) -> Unusable:
    """Return the error that best tells a student why none of the files `names` can play."""
    if not names:
        return Unusable("It has no files, or only hidden ones.", _WRITE_MOVE)
    if error := next(filter(None, map(sources.unreadable.get, names)), None):
        return error
    if archive := next(filter(_UNSUPPORTED_ARCHIVE.search, names), None):
        return Unusable(f"{archive} is a kind of archive that is not read.", ZIP_ADVICE)
    code = [name for name in names if CODE_FILE.search(name)]
    listed = _first_few(code or names)
    if any(name.lower().endswith((".py", ".ipynb")) for name in code):
        return Unusable(
            f"There is no function move in {listed}.",
            "Call the function that plays move, and give it one parameter, game.",
        )
    if code:
        return Unusable(f"There is no main function in {listed}.", "Hand in the whole program.")
    return Unusable(f"There is no bot in {listed}.", _WRITE_MOVE)


def _first_few(names: list[str]) -> str:
    """Join up to six names with commas, and add an ellipsis if there are more."""
    return ", ".join(names[:6]) + ", …" * (len(names) > 6)


def _is_test_or_example(name: str) -> bool:
    return bool(TEST_PATH.search(name) or _EXAMPLE_PATH.search(name))


def _is_archive(name: str) -> bool:
    return bool(archive_stem(name) or _UNSUPPORTED_ARCHIVE.search(name))


def _is_called_bot(path: PurePath) -> bool:
    """Return whether a file's stem is `bot` or `mybot`.

    This ignores case, `_`, `-`, spaces, and a copy's suffix such as `(1)`.
    """
    return _normalized_stem(path) in ("bot", "mybot")


def _normalized_stem(path: PurePath) -> str:
    """Return a file's stem in lower case, without `_`, `-`, spaces or a suffix like `(1)`."""
    return re.sub(r"[_ -]", "", without_copy_mark(path.stem).lower())
