"""The architecture page says what the code does."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs" / "architecture.md").read_text()
PACKAGES = ("agenda", "catalog", "e015", "haccp", "public_api", "structures", "tenants", "unpli")


def test_the_page_lists_each_signal_with_its_receivers():
    in_code = {
        (signal, ".".join(path.relative_to(ROOT).with_suffix("").parts))
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for signal in re.findall(r"^@receiver\((\w+)", path.read_text(), re.MULTILINE)
    }
    table = PAGE.partition("## Signals")[2].partition("\n## ")[0]
    on_page = {
        (signal, module)
        for signals, receivers in re.findall(r"^\|(.*?)\|.*?\|(.*?)\|$", table, re.MULTILINE)
        for signal in re.findall(r"`(\w+)`", signals)
        for module in re.findall(r"`([\w.]+)`", receivers)
    }
    assert in_code
    assert on_page == in_code


def test_each_path_that_the_page_names_exists():
    named = re.findall(rf"`((?:{'|'.join(PACKAGES)}|tests)/[\w./]*)`", PAGE)
    assert named
    assert [path for path in named if not (ROOT / path).exists()] == []
