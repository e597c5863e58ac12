"""Decoding the names of files and students, which may be in a legacy code page."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from voronoi_protocol.contests import InvalidContest
from voronoi_protocol.errors import quoted

_KOREAN_SURNAMES = set("김이박최정강조윤장임한오서신권황안송류전홍")


@dataclass(frozen=True)
class NameDecoder:
    """A decoder of names, which reads what is not UTF-8 in `encoding` or else in a guessed one.

    `note` is called with each warning for the organiser.
    """

    encoding: str | None = None
    note: Callable[[str], None] = lambda _: None

    def __post_init__(self) -> None:
        try:
            b"a".decode("utf-8" if self.encoding is None else self.encoding, "replace")
        except (LookupError, ValueError):
            raise InvalidContest(
                f"There is no encoding {quoted(self.encoding)}. "
                "Give one like cp850, cp866, gbk or cp932."
            ) from None

    def decode(self, names: Sequence[bytes], found_in: str) -> list[str]:
        """Decode the names from the file `found_in`, and warn if their code page is a guess."""
        legacy, page = {name for name in names if not _is_utf8(name)}, self.encoding or "utf-8"
        if legacy and not self.encoding:
            page = _guess_code_page(b"/".join(sorted(legacy)))
            self.note(
                f"The names in {found_in} are not UTF-8, and are read as {page}. "
                "If they look wrong, give --name-encoding."
            )
        texts = (name.decode(page if name in legacy else "utf-8", "replace") for name in names)
        return [unicodedata.normalize("NFC", text) for text in texts]


def _is_utf8(name: bytes) -> bool:
    with suppress(UnicodeDecodeError):
        return name.decode() is not None
    return False


def _guess_code_page(data: bytes) -> str:
    """Return the first code page in which the bytes read as plausible words.

    Names are too short for statistical detection.
    """
    for page, are_plausible in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            runs = re.findall(r"[A-Za-z\x80-\U0010ffff]+", data.decode(page))
            if are_plausible([run for run in runs if not run.isascii()]):
                return page
    return "cp437"  # which the zip format prescribes


def _is_in_script(word: str, *scripts: str) -> bool:
    """Return whether each non-ASCII letter of a word belongs to one of these Unicode scripts."""
    return all(c.isascii() or unicodedata.name(c, "").startswith(scripts) for c in word)


def _has_normal_case(word: str) -> bool:
    """Return whether a word is all capitals, or has no non-ASCII capital after its first letter."""
    return word.isupper() or all(c.islower() for c in word[1:] if not c.isascii())


def _are_latin(words: list[str]) -> bool:
    """Return whether the words are in Latin letters, most of them unaccented."""
    plain = sum(c.isascii() for word in words for c in word)
    mostly_plain = 2 * plain > sum(map(len, words))
    return mostly_plain and all(_is_in_script(w, "LATIN") and _has_normal_case(w) for w in words)


def _are_cyrillic(words: list[str]) -> bool:
    return all(re.fullmatch("[А-Яа-яЁёЄєЇїЎў]+", w) and _has_normal_case(w) for w in words)  # noqa: RUF001


def _are_cyrillic_names(words: list[str]) -> bool:
    """Return whether the words are Cyrillic, and one has a capital and two or more small letters.

    Common Chinese characters cannot be misread as such a word.
    """
    return _are_cyrillic(words) and any(len(word) > 2 and word.istitle() for word in words)


def _are_korean_names(words: list[str]) -> bool:
    """Return whether the words are in Hangul, and one starts with a common surname."""
    named = any(word[0] in _KOREAN_SURNAMES for word in words)
    return named and all(_is_in_script(word, "HANGUL") for word in words)


def _are_ideographic(words: list[str]) -> bool:
    """Return whether the words are in Chinese or Japanese script."""
    return all(_is_in_script(word, "CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC") for word in words)


_CODE_PAGES: list[tuple[str, Callable[[list[str]], bool]]] = [
    ("cp850", _are_latin),
    ("cp1252", _are_latin),
    ("cp852", _are_latin),
    ("cp1251", _are_cyrillic_names),
    ("euc_kr", _are_korean_names),
    ("gb2312", _are_ideographic),
    ("cp866", _are_cyrillic),
    ("cp932", _are_ideographic),
    ("big5", _are_ideographic),
    ("gbk", _are_ideographic),
]
