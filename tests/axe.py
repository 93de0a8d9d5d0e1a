"""Accessibility checks for browser tests, by the axe-core that `.ci/run` installs."""

import os
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parent.parent / ".tools/node_modules/axe-core/axe.min.js"


def require_axe():
    if not SCRIPT.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("axe-core is not installed")


def serious_violations(page):
    """What axe finds serious or critical on a Playwright page, with an example of each."""
    require_axe()
    page.evaluate(SCRIPT.read_text())  # A script tag would break the content security policy.
    return [
        f"{each['id']}: {each['nodes'][0]['html']}"
        for each in page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
        if each["impact"] in ("serious", "critical")
    ]
