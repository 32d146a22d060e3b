"""The code blocks of the README and the docs."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    """Each block's code, and the output shown straight after it (empty if none)."""
    found = _BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(code, shown) for kind, code, shown in found if kind == language]


def first_example():
    return blocks(PAGES[0], "python")[0]
