"""Reading the manual."""

import re

from tests.support.processes import ROOT

README = ROOT / "README.md"
DOCS = ROOT / "docs"


def page(name):
    return (DOCS / name).read_text("utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
