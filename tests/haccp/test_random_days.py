"""Random things that the API allows, day after day: the past must hold after each."""

import random

import pytest
from django.utils import timezone

from benchmarks.haccp_kitchen import day
from haccp.register.content import Register
from haccp.rules.calendar import DAY, Span
from haccp.rules.compliance import Result
from tests.haccp.kitchens import hire, set_up, upload

POINTS, FAULTS = "/api/conservation-points", "/api/non-conformities"
READINGS = "/api/temperature-readings"


class Volunteer:
    """Each method does one thing. A refusal is fine, and a crash is not."""

    def __init__(self, kitchen, seed):
        self.kitchen, self.api, self.random = kitchen, kitchen.admin, random.Random(seed)
        self.pick = self.random.choice

    def any(self, path, key):
        rows = self.api.read(path, includeInactive=1)[key]
        rows.sort(key=lambda row: row["createdAt"])
        return self.pick(rows)["id"] if rows else "none"

    def moment(self):
        return f"{day(-self.pick([0, 0, 1, 3]))}T{self.pick(['01', '09', '11'])}:30"

    def read(self):
        body = {"conservationPointId": self.any(POINTS, "points"), "recordedAt": self.moment()}
        self.api.post(READINGS, body | {"temperature": self.pick([4, 9, 22, -20])})

    def log(self):
        rows = f"Data;T\n{self.moment()}:10;{self.pick([4, 22])}"
        upload(self.api, self.any(POINTS, "points"), rows)

    def correct(self):
        body = {"temperature": self.pick([4, -20, 30]), "reason": "Svista"}
        self.api.post(f"{READINGS}/{self.any(READINGS, 'readings')}/correct", body)

    def answer(self):
        path, text = f"{FAULTS}/{self.any(FAULTS, 'nonConformities')}", str(self.random.random())
        self.api.post(f"{path}/resolve", {"correctiveAction": text})
        self.api.post(f"{path}/{self.pick(['approve', 'reject', 'resolve'])}", {"reason": "No"})

    def settle(self):
        path = f"/api/tasks/{self.any('/api/tasks', 'tasks')}/{self.pick(['complete', 'skip'])}"
        self.api.post(path, {"reason": "Guasto", "completedAt": self.moment()})

    def change(self):
        start, active = (
            {"startsOn": day(self.pick([-5, 2]))},
            {"isActive": self.pick([True, False])},
        )
        path, key, bodies = self.pick(
            [
                (
                    POINTS,
                    "points",
                    [start, active, {"categories": ["beverages"], "name": "Bibite"}],
                ),
                ("/api/tasks", "tasks", [start, active, {"frequency": "weekly"}]),
                ("/api/tasks", "tasks", [{"frequency": "daily"}, {"frequency": "as_needed"}]),
                ("/api/products", "products", [{"lot": day()}, {"status": "used"}]),
                ("/api/staff", "staff", [active, {"haccpExpiry": day(2)}]),
            ]
        )
        path = f"{path}/{self.any(path, key)}"
        self.api.put(path, self.pick(bodies)) if self.pick(range(4)) else self.api.delete(path)

    def replan(self):
        body = {"fiscalYearStart": day(-self.pick([0, 9])), "fiscalYearEnd": day(60)}
        body["openWeekdays"] = self.random.sample(range(7), self.pick([2, 6, 7]))
        body["closureDates"] = [day(self.pick([-2, -1, 0, 1]))]
        self.api.post("/onboarding/step/7", body)

    def amend(self):
        subject = self.pick([None, self.any("/api/tasks", "tasks"), self.any(POINTS, "points")])
        dates = {"startDate": day(-3), "endDate": day(self.pick([-2, 0]))}
        self.api.post("/api/amendments", {"subjectId": subject, "reason": "Errore", **dates})

    def disown(self):
        """Say that the kitchen was never open, and then open it again."""
        self.api.delete(f"/api/calendars/{self.any('/api/calendars', 'calendars')}")
        self.api.post("/api/amendments", {"startDate": day(-3), "reason": "Mai aperti"})
        self.replan()

    def do_something(self):
        often = [self.read, self.change, self.answer, self.correct] * 2
        action = self.pick([*often, self.log, self.settle, self.replan, self.amend, self.disown])
        action()
        return action.__name__


class Seen:
    """What an inspector would find."""

    def __init__(self, company, span):
        with company.in_scope():
            register = Register(span)
            self.amendments = list(register.report.amendments())
            _, actions, self.corrections, tasks, lots, _, _, staff, _ = (
                each.rows for each in register.sections()
            )
            lines = [(p.id, line) for p, entries in register.temperatures() for line in entries]
        found = register.report.assessment
        self.checks = {
            (e.subject.id, getattr(e.subject, "frequency", ""), e.due): e.result
            for e in (*found.readings, *found.tasks)
        }
        self.remedies = {row[4] for row in actions if row[4]}
        self.entries = {
            *self.remedies,
            *((point, line.when, line.lower_limit) for point, line in lines),
            *(tuple(row[1:]) for row in self.corrections),
            *((row[0], row[2]) for row in tasks),
            *(row[2] for row in lots),
            *(row[0] for row in staff),
            *(each.id for each in self.amendments),
        }


@pytest.mark.parametrize("seed", range(3))
def test_the_past_holds(clock, tenant, seed):
    kitchen = set_up(tenant)
    hire(kitchen.company, "dipendente", haccp_expiry=day(2))
    volunteer, start = Volunteer(kitchen, seed), timezone.localdate()
    span = Span(start - 9 * DAY, start + 9 * DAY)
    before, done = Seen(kitchen.company, span), []
    for step in range(56):
        clock(step // 8, f"12:{step % 8:02}")
        done.append(volunteer.do_something())
        after, today = Seen(kitchen.company, span), timezone.localdate()
        new = after.amendments[len(before.amendments) :]
        amended = {day for each in new for day in Span(each.start_date, each.end_date)}
        changed = {due for _, _, due in before.checks.keys() ^ after.checks.keys() if due < today}
        assert changed <= amended, done
        for key, result in before.checks.items():
            if result == Result.FAILED and after.checks.get(key) != result:
                is_shown = (after.remedies, after.corrections) != (
                    before.remedies,
                    before.corrections,
                )
                assert key in after.checks, done
                assert is_shown, done
        assert before.entries <= after.entries, done
        before = after
    assert {Result.PASSED, Result.MISSED} <= set(before.checks.values())
