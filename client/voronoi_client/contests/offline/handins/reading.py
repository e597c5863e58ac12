"""From one student's files to a bot, or to the reason why there is none."""

import hashlib
import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from ....bots.external.sandbox import Sandbox
from ..entrants import MAIN_FILES, Entrant, spec_for_file
from .building import build
from .finding import TEST, WRITE_MOVE, Candidate, Sign, examine, find_bot, is_called_bot, is_spare
from .hand_in import HandIn, Unusable
from .layouts import Submission
from .members import ZIP_AGAIN, Member, archive_stem
from .source_text import decode_source, is_python
from .sources import C_SUFFIXES, LARGEST_SOURCE, Sources
from .unpacking import Unpacker

_NOT_PART_OF_A_BOT = re.compile(r"(?i)(^|[_ .-])(logs?|debug|output|tmp|md|pdf|docx?)\b")
CODE = re.compile(r"(?i)\.(py|[mc]?js|c|cpp|h|java|ipynb)$")
_UNREAD = re.compile(r"(?i)\.(rar|7z)$")


@dataclass
class Reading:
    """A submission on its way to a `HandIn`. Only `finish` may run beside other threads."""

    submission: Submission
    in_place: Entrant | None = None
    bot: Candidate | None = None
    fault: Unusable | None = None
    main: str = ""
    contents: str | None = None
    notes: list[str] = field(default_factory=list)
    size: int = 0
    _root: Path = Path()

    @property
    def needs_compiler(self) -> bool:
        return self.bot is not None and self.bot.path.suffix in (".java", *C_SUFFIXES)

    def read(self, lying_at: Path | None, folder: Path, encoding: str | None) -> None:
        """What is sound as it lies is left there. The rest is copied to `folder`, and mended."""
        self._root = folder
        try:
            if not (lying_at and self._runs_in_place(lying_at)):
                self._read_copy(Unpacker(folder, encoding))
        except Unusable as fault:
            self.fault = fault
        except OSError as error:
            self.fault = Unusable(
                f"Its files cannot be read or copied: {error.strerror}.", ZIP_AGAIN
            )
        except UnicodeError:
            self.fault = Unusable("This system cannot store its files' names.", "Use ASCII ones.")
        except RecursionError:
            self.fault = Unusable("Its code is nested too deeply to read.", "Make it simpler.")
        if self.fault:
            self.bot, self.size = None, 0
            shutil.rmtree(folder, ignore_errors=True)

    def finish(self, sandbox: Sandbox | None) -> HandIn:
        found, run, is_shared = self.submission, None, False
        if self.bot:
            try:
                run = build(self.bot, self._root, sandbox)
            except Unusable as fault:
                self.fault = fault
        elif self.in_place:
            run = self.in_place.bot, Path(self.in_place.folder)
            is_shared = self.in_place.shares_folder
        entrant = run and Entrant(
            found.name, run[0], str(run[1]), {}, True, found.identity, self.contents, is_shared
        )
        problem, mend = (self.fault.problem, self.fault.mend) if self.fault else ("", "")
        notes = *found.notes, *self.notes[:10]
        return HandIn(
            found.name, found.label, found.source, entrant, self.main, problem, mend, notes
        )

    def _runs_in_place(self, path: Path) -> bool:
        home, files = (path, MAIN_FILES) if path.is_dir() else (path.parent, (path.name,))
        for file in files:
            if spec := spec_for_file(home, file):
                self.in_place = Entrant(path.name, spec, str(home), shares_folder=home != path)
                self.main = file
                members = [member for member in self.submission.members if member.open]
                self.contents = _digest({Path(str(m)): _sha256(m) for m in members})
                modules = (member.on_disk for member in members if member.on_disk)
                return _is_sound(home / file) and not any(
                    each != home / file and _needs_recoding(each) for each in modules
                )
        return False

    def _read_copy(self, unpacker: Unpacker) -> None:
        self.notes = unpacker.notes
        unpacker.write(self.submission.members)
        sources = Sources(unpacker.folder)
        while True:
            sources.prepare()
            bot, rivals = find_bot(sources)
            unused = _unused_work(bot, sources) if bot else []
            if (bot and _is_sure(bot, sources, unused)) or not unpacker.open_archives():
                break
        if bot is None:
            raise _no_bot(sources.names(), sources)
        unread = [name for name in unused if name in sources.unreadable or _is_archive(name)]
        main = sources.shown(bot.path)
        if unused and is_spare(main):  # the teacher's example must not be graded as their work
            if meant := unread or [name for name in unused if is_called_bot(PurePath(name))]:
                raise _no_bot(meant, sources)
            self.notes.append(f"{main} plays, as there is no bot in {', '.join(unused[:6])}.")
        self.main, self.size = main, unpacker.size
        if bot.fault:
            raise bot.fault
        self.bot, self.contents = bot, _digest(unpacker.digests)
        if bot.entry not in (None, "move"):
            self.notes.append(f"It has no function move, so {bot.entry} plays.")
        if passed_over := rivals + unread:
            self.notes.append(f"Passed over: {', '.join(passed_over[:6])}.")


def _unused_work(bot: Candidate, sources: Sources) -> list[str]:
    """The student's own Python, notebooks and archives that the bot neither imports nor names."""
    with bot.path.open("rb") as file:
        text = decode_source(file.read(LARGEST_SOURCE))

    def is_unused(path: PurePath) -> bool:
        if _is_archive(path.name):
            return path.name not in text
        is_module = path.suffix.lower() in (".py", ".ipynb") and path.stem != "__init__"
        return is_module and path.stem not in bot.imports

    others = (name for name in sources.names() if name != sources.shown(bot.path))
    return [name for name in others if not is_spare(name) and is_unused(PurePath(name))]


def _is_sure(bot: Candidate, sources: Sources, unused: list[str]) -> bool:
    """If so, an archive beside it is its data or an old version."""
    name = sources.shown(bot.path)
    may_be_packed = TEST.search(name) or (is_spare(name) and any(map(archive_stem, unused)))
    return bot.sign == Sign.PLAYS and not may_be_packed


def _is_archive(name: str) -> bool:
    return bool(archive_stem(name) or _UNREAD.search(name))


def _is_sound(main: Path) -> bool:
    if main.suffix.lower() == ".py":
        bot = examine(main, main.name)
        is_utf16 = b"\0" in main.read_bytes()[:4]  # which the loader reads
        starred = re.findall(rb"(?m)^from (\w+) import \*", main.read_bytes())
        modules = (main.with_name(f"{name.decode()}.py") for name in starred)
        bots = bot, *(examine(module, module.name) for module in modules if module.is_file())
        has_move = any(each and each.entry == "move" for each in bots)
        return has_move and (is_utf16 or not _needs_recoding(main))
    with main.open("rb") as file:
        head = file.readline(200)
    if main.suffix.lower() in (".js", ".mjs", ".cjs"):
        return b"\0" not in head
    return os.access(main, os.X_OK) and not (head.startswith(b"#!") and head.endswith(b"\r\n"))


def _needs_recoding(path: Path) -> bool:
    if path.suffix.lower() != ".py" or path.stat().st_size > LARGEST_SOURCE:
        return False
    data = path.read_bytes()
    return not is_python(data) and is_python(decode_source(data))


def _sha256(member: Member) -> str:
    digest = hashlib.sha256()
    with suppress(Unusable):
        for chunk in member.chunks():
            digest.update(chunk)
    return digest.hexdigest()


def _digest(files: Mapping[Path, str]) -> str:
    """Of the contents alone, which no course site renames. Logs and write-ups do not count."""
    digests = sorted(
        digest
        for path, digest in files.items()
        if CODE.search(path.name) or not _NOT_PART_OF_A_BOT.search(path.name)
    )
    if len(digests) == 1:  # the same as `Entrant.source_digest`
        return digests[0][:16]
    return hashlib.sha256("".join(digests).encode()).hexdigest()[:16]


def _no_bot(names: list[str], sources: Sources) -> Unusable:
    if not names:
        return Unusable("It has no files, or only hidden ones.", WRITE_MOVE)
    if fault := next(filter(None, map(sources.unreadable.get, names)), None):
        return fault
    if unread := next(filter(_UNREAD.search, names), None):
        return Unusable(f"{unread} is a kind of archive that is not read.", ZIP_AGAIN)
    code = [name for name in names if CODE.search(name)]
    listed = ", ".join((code or names)[:6]) + ", …" * (len(code or names) > 6)
    if any(name.lower().endswith((".py", ".ipynb")) for name in code):
        return Unusable(
            f"There is no function move in {listed}.",
            "Call the function that plays move, and give it one parameter, game.",
        )
    if code:
        return Unusable(f"There is no main function in {listed}.", "Hand in the whole program.")
    return Unusable(f"There is no bot in {listed}.", WRITE_MOVE)
