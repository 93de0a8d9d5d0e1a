"""The register as it is read: its verdict and its charts."""

import pytest
from lxml import html

from benchmarks.haccp_kitchen import day, steps
from tests.haccp.kitchens import hire, measure, set_up


@pytest.fixture
def sagra(clock, tenant):
    """Open for the last three days, with each point read on each."""
    dates = {"fiscalYearStart": day(-3), "fiscalYearEnd": day(-1)}
    made = set_up(tenant, calendar=steps()["calendar"] | dates)
    for n in (-3, -2, -1):
        measure(made.admin, made.fridge, 4, day(n))
        measure(made.admin, made.freezer, -20, day(n))
    return made


def register(kitchen, **params):
    return kitchen.admin.get("/api/audit/register", {"language": "en", **params}).text


def test_a_festival_fills_its_charts(sagra):
    for chart in (charts := html.fromstring(register(sagra)).xpath("//svg")):
        assert chart.xpath("text[@text-anchor='middle']/text()") == ["07/06", "08/06", "09/06"]
    assert len(charts) == 2


def test_the_register_says_what_rules_out_compliance(sagra):
    def reasons():
        return "".join(html.fromstring(register(sagra)).xpath("//p[@class='obstacles']/text()"))

    assert reasons() == ""
    measure(sagra.admin, sagra.fridge, 25, day())
    assert reasons().strip() == "A critical reading has no corrective action."
    hire(sagra.company, "dipendente", haccp_expiry=day(-5))
    assert reasons().endswith("A staff certificate has expired.")
