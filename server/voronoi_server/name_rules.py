"""Which names can be claimed (RFC 8266), and which look alike (Unicode's UTS #39)."""

import json
import re
import unicodedata
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from precis_i18n import get_profile

from voronoi_protocol import Refused
from voronoi_protocol.display import LEFT_TO_RIGHT_MARK, MAX_COMBINING_MARKS
from voronoi_protocol.errors import quoted
from voronoi_protocol.names import name_key

MAX_LENGTH = 24

_NICKNAME = get_profile("NicknameCasePreserved")
_BLANKS = "\u2800\ufffc\U00013441\U00013442\U00016fe4\U0001d159"  # which PRECIS lets through
_NO_JOINERS = {0x200C: "", 0x200D: ""}  # the only invisible characters that a name can have
_HIDDEN_DOT = re.compile("(?<=[ijl])\u0307")
_REVISION = 1  # raise it with any change to `skeletons`


def validate(typed: str) -> str:
    """Return a typed name in its normalised form, or raise `Refused` if it is not allowed."""
    try:
        name = _NICKNAME.enforce(typed.replace(LEFT_TO_RIGHT_MARK, ""))
    except UnicodeEncodeError as error:
        if error.end - error.start == 1 and error.object.strip():
            raise _bad_character_refusal(error.object[error.start], typed) from None
        name = ""
    for blank in set(name).intersection(_BLANKS):
        raise _bad_character_refusal(blank, typed)
    # So no name is invisible, a path such as "..", a command's option or a spreadsheet's formula.
    if not (name[:1].isalnum() and len(name) <= MAX_LENGTH):
        raise Refused(
            "bad_name",
            f"A name is 1 to {MAX_LENGTH} characters, and starts with a letter or digit, "
            f"unlike {quoted(typed)}.",
        )
    if _has_stacked_marks(name):
        raise Refused("bad_name", "A name cannot pile accents up on one letter.")
    return name


def _has_stacked_marks(text: str) -> bool:
    """Return whether a letter has too many accents, or one twice (UTS #39, section 5.4)."""
    run = ""
    for character in unicodedata.normalize("NFD", text.translate(_NO_JOINERS)):
        if unicodedata.category(character) not in ("Mn", "Me"):
            run = ""
        elif run.endswith(character) or len(run) == MAX_COMBINING_MARKS:
            return True
        else:
            run += character
    return False


def skeletons(name: str) -> set[str]:
    """Return a name's forms with look-alike characters unified (Unicode's "skeletons").

    Two names look alike if they share one. There are up to two, since `Ian` looks like `lan` as
    written, and is the same name as `ian`.
    """
    return {_skeleton(_skeleton(form).lower()) for form in (name, name_key(name))}


@cache
def edition() -> str:
    """Return the version of the algorithm and Unicode data that detect look-alike names."""
    return f"{_REVISION} {version('confusable-homoglyphs')} {unicodedata.unidata_version}"


def _skeleton(text: str) -> str:
    """Replace each character of a text with the standard one among its Unicode look-alikes."""
    mapped = unicodedata.normalize("NFD", text).translate(prototypes())
    return _HIDDEN_DOT.sub("", unicodedata.normalize("NFD", mapped))


@cache
def prototypes() -> dict[int, str]:
    """Return Unicode's confusables.txt as a table for `str.translate`.

    The package lists each line of that file in both directions, with marks around right-to-left
    text. The prototype is the side with several characters or partners. Of a lone pair, either side
    will do.
    """
    listed = json.loads((files("confusable_homoglyphs") / "confusables.json").read_bytes())
    table = dict(_NO_JOINERS)
    for marked, partners in listed.items():
        source, target = marked.strip("\u200e"), partners[0]["c"].strip("\u200e")
        is_plain = len(target) > 1 or len(listed[partners[0]["c"]]) > 1 or target < source
        if len(source) == len(partners) == 1 and is_plain:
            table[ord(source)] = target
    return table


def _bad_character_refusal(character: str, typed: str) -> Refused:
    what = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return Refused("bad_name", f"A name cannot hold {what}, as {quoted(typed)} does.")
