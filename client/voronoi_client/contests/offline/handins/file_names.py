"""File names as archives hold them, and as every system can store them."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress

_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?")
_CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini", "venv", "site-packages"}
_COPY_MARK = re.compile(r"(?i)( ?\(\d+\)|( -)? copy( \d+)?)+$")
_KOREAN_SURNAMES = set("김이박최정강조윤장임한오서신권황안송류전홍")
_LONGEST_BYTES = 200


def is_clutter(part: str) -> bool:
    """What systems and tools leave in a folder. On Moodle, `.` stands for no first name."""
    is_hidden = part.startswith(".") and part != ".." and not part.startswith(". ")
    return is_hidden or part.lower() in _CLUTTER


def storable(part: str) -> str:
    """One part of a path, without what Windows reads as a drive, a stream or a device."""
    part = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*]', "_", part).rstrip(". ") or "_"
    while len(part.encode()) > _LONGEST_BYTES:
        part = part[: len(part) // 2] + part[len(part) // 2 + 1 :]
    return "_" * bool(_DEVICES.fullmatch(part)) + part


def without_copy_mark(stem: str) -> str:
    """`bot` for what browsers and file managers make of it, such as `bot (1)`."""
    return _COPY_MARK.sub("", stem)


def decode_names(names: Sequence[bytes], encoding: str | None) -> tuple[list[str], str | None]:
    """The names as text, and the code page if one had to be guessed for those not in UTF-8."""
    legacy = {name for name in names if not _is_utf8(name)}
    guess = _guess_code_page(b"/".join(sorted(legacy))) if legacy and not encoding else None
    page = encoding or guess or "utf-8"
    texts = (name.decode(page if name in legacy else "utf-8", "replace") for name in names)
    return [unicodedata.normalize("NFC", text) for text in texts], guess


def _is_utf8(name: bytes) -> bool:
    with suppress(UnicodeDecodeError):
        return name.decode() is not None
    return False


def _guess_code_page(data: bytes) -> str:
    """Names are too short for statistics, so this asks which page makes words of them."""
    for page, is_word in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            runs = re.findall(r"[A-Za-z\x80-\U0010ffff]+", data.decode(page))
            if is_word([run for run in runs if not run.isascii()]):
                return page
    return "cp437"  # which the zip format prescribes


def _in_script(word: str, *scripts: str) -> bool:
    return all(c.isascii() or unicodedata.name(c, "").startswith(scripts) for c in word)


def _is_cased(word: str) -> bool:
    return word.isupper() or all(c.islower() for c in word[1:] if not c.isascii())


def _latin(words: list[str]) -> bool:
    plain = sum(c.isascii() for word in words for c in word)
    mostly_plain = 2 * plain > sum(map(len, words))
    return mostly_plain and all(_in_script(w, "LATIN") and _is_cased(w) for w in words)


def _cyrillic(words: list[str]) -> bool:
    return all(re.fullmatch("[А-Яа-яЁёЄєЇїЎў]+", w) and _is_cased(w) for w in words)  # noqa: RUF001


def _cyrillic_names(words: list[str]) -> bool:
    """A capital and then two small letters, which common Chinese characters cannot be read as."""
    return _cyrillic(words) and any(len(word) > 2 and word.istitle() for word in words)


def _korean(words: list[str]) -> bool:
    named = any(word[0] in _KOREAN_SURNAMES for word in words)
    return named and all(_in_script(word, "HANGUL") for word in words)


def _ideographic(words: list[str]) -> bool:
    return all(_in_script(word, "CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC") for word in words)


_CODE_PAGES: list[tuple[str, Callable[[list[str]], bool]]] = [
    ("cp850", _latin),
    ("cp1252", _latin),
    ("cp852", _latin),
    ("cp1251", _cyrillic_names),
    ("euc_kr", _korean),
    ("gb2312", _ideographic),
    ("cp866", _cyrillic),
    ("cp932", _ideographic),
    ("big5", _ideographic),
    ("gbk", _ideographic),
]
