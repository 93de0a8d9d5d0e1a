"""The gate's comparison. `make gate` runs the gate itself."""

import pytest

from release_gate.answers import calendar, rows, xml
from release_gate.compare import Allowed, differences
from release_gate.names import defined

OLD = {"data": [{"id": 1, "free": True, "note": None}]}


def compared(old, new, *allowed):
    return differences({"GET": old}, {"GET": new}, allowed)


def test_new_keys_are_free():
    assert compared(OLD, {"data": [OLD["data"][0] | {"more": 1}], "meta": {}}) == []


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ([{"id": 1, "free": True}], ".data[0].note: is gone"),
        ([{"id": "1", "free": True, "note": None}], ".data[0].id: was 1, is '1'"),
        ([{"id": 1, "free": 1, "note": None}], ".data[0].free: was True, is 1"),
        ([{"id": 1, "free": True, "note": ""}], ".data[0].note: was None, is ''"),
        ([], ".data: had 1 items, has 0"),
        (OLD["data"] * 2, ".data: had 1 items, has 2"),
    ],
)
def test_a_loss_is_named(data, expected):
    assert compared(OLD, {"data": data}) == [f"GET {expected}"]


def test_an_allowed_value_may_change_but_not_go_and_only_in_its_request():
    clock = Allowed("GET", r"\.at$", "the clock")
    assert compared({"at": 1}, {"at": 2}, clock) == []
    assert compared({"at": 1}, {}, clock) == ["GET .at: is gone"]
    assert differences({"x": {"at": 1}}, {"x": {"at": 2}}, [clock]) == ["x .at: was 1, is 2"]


def test_xml_may_gain_elements_and_lose_none():
    old = xml(b'<a><b lang="it">x</b></a>')
    assert compared(old, xml(b'<a n="1"><c/><b lang="it">x</b></a>')) == []
    assert compared(old, xml(b"<a><b>x</b></a>")) == ["GET .a.b[0].@lang: is gone"]
    assert compared(old, xml(b"<a/>")) == ["GET .a.b: is gone"]


def test_a_calendar_keeps_its_uids_and_dates():
    def entry(uid, start):
        lines = f"BEGIN:VEVENT\nUID:{uid}\nDTSTART:{start}\nEND:VEVENT"
        return calendar(f"BEGIN:VCALENDAR\n{lines}\nEND:VCALENDAR\n".encode())

    old = entry("a", "20370101T100000")
    assert compared(old, entry("b", "20370101T100000")) == ["GET .a: is gone"]
    [moved] = compared(old, entry("a", "20370101T110000"))
    assert moved.startswith("GET .a.DTSTART[0]: was")


def test_a_sheet_may_gain_columns():
    assert compared(rows(b"a;b\n1;2\n"), rows(b"c;a;b\n0;1;3\n")) == ["GET [0].b: was '2', is '3'"]


def test_the_public_names_of_a_module():
    code = "from x import y as z\nA, B = 1, 2\nC: int = 3\n_d = 4\ndef e(): f = 5\nclass G: ..."
    assert list(defined(code, with_imports=False)) == ["A", "B", "C", "e", "G"]
    assert "z" in defined(code, with_imports=True)
