"""A small kitchen, and a client of it on a real server: for the benchmarks and the tests."""

import json
from contextlib import closing
from datetime import datetime, timedelta
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4
from zoneinfo import ZoneInfo

PASSWORD = "a kitchen password 1"


def day(offset: int = 0) -> str:
    return (datetime.now(ZoneInfo("Europe/Rome")).date() + timedelta(days=offset)).isoformat()


def steps() -> dict[str, Any]:
    """A small kitchen's seven steps, linked by the client's own ids."""
    person = {
        "categories": ["Cuochi"],
        "departmentId": "kitchen",
        "haccpExpiry": day(400),
    }
    point = {"departmentId": "kitchen", "isActive": True}
    task = {"frequency": "daily", "role": "dipendente"}
    return {
        "businessInfo": {
            "name": "Sagra del Risotto",
            "address": "Piazza Italia 1, Carate Brianza",
            "businessType": "sagra",
        },
        "departments": {"departments": [{"id": "kitchen", "name": "Cucina", "isActive": True}]},
        "staff": {
            "staff": [
                {"id": "cook", "firstName": "Capo", "lastName": "Cuoco", **person}
                | {"email": "cook@example.org", "role": "dipendente"}
            ]
        },
        "conservation": {
            "points": [
                {"id": "fridge", "name": "Frigo", "pointType": "fridge", **point}
                | {"targetTemperature": 4, "categories": ["fresh_produce"]},
                {"id": "freezer", "name": "Pozzetto", "pointType": "freezer", **point}
                | {"targetTemperature": -18, "categories": ["deep_frozen"]},
            ]
        },
        "tasks": {
            "maintenanceTasks": [
                {"conservationPointId": "fridge", "category": "Cuochi", "kind": "sanitization"}
                | task
                | {"frequency": "weekly"}
            ],
            "genericTasks": [
                {"name": "Pulizia piani", "departmentId": "kitchen", "categories": ["Cuochi"]}
                | task
            ],
        },
        "inventory": {
            "categories": [{"id": "greens", "name": "Verdure", "color": "#17694a"}],
            "products": [
                {"name": "Sedano", "categoryId": "greens", "departmentId": "kitchen", "unit": "kg"}
                | {"conservationPointId": "fridge", "lot": "L-77", "allergens": ["celery"]}
            ],
        },
        "calendar": {
            "fiscalYearStart": day(-60),
            "fiscalYearEnd": day(400),
            "closureDates": [],
            "openWeekdays": list(range(7)),
            "businessHours": {"6": [{"open": "11:00", "close": "23:00"}]},
        },
    }


class Caller:
    """One person's calls. Any answer but the expected one raises."""

    def __init__(self, url: str) -> None:
        self.host = url.removeprefix("http://")
        self.headers = {"Content-Type": "application/json"}
        self.headers["X-CSRF-Token"] = self.call("GET", "/auth/csrf")["csrfToken"]

    def call(self, method: str, path: str, body: Any = None, expect: int | None = None) -> Any:
        return self._send(method, path, body and json.dumps(body), self.headers, expect)

    def post(self, path: str, **body: Any) -> Any:
        return self.call("POST", path, body or None)

    def import_readings(self, point: str, text: str) -> Any:
        part = 'Content-Disposition: form-data; name="file"; filename="logger.csv"'
        form = f"--cut\r\n{part}\r\n\r\n{text}\r\n--cut--\r\n"
        headers = self.headers | {"Content-Type": "multipart/form-data; boundary=cut"}
        path = f"/api/conservation-points/{point}/readings/import"
        return self._send("POST", path, form.encode(), headers, None)

    def _send(self, method: str, path: str, body: Any, headers: Any, expect: int | None) -> Any:
        with closing(HTTPConnection(self.host, timeout=600)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            content = response.read()
        if response.status not in ([expect] if expect else [200, 201]):
            raise RuntimeError(f"{method} {path} gave {response.status}: {content[:500]!r}")
        if cookie := response.getheader("Set-Cookie"):
            self.headers["Cookie"] = cookie.partition(";")[0]
        return json.loads(content)

    def sign_in(self, email: str) -> None:
        answer = self.post("/auth/login", email=email, password=PASSWORD)
        self.email, self.user_id = email, answer["user"]["id"]
        self.company_id, self.token = answer["company"]["id"], answer["session"]["accessToken"]
        self.headers["Authorization"] = f"Bearer {self.token}"

    def socket_url(self, channel: str, **params: str) -> str:
        return f"ws://{self.host}/ws/{channel}?{urlencode({'companyId': self.company_id} | params)}"


class Kitchen(Caller):
    """The admin of a company that has just been onboarded: a new one, or that of `email`."""

    def __init__(self, url: str, email: str | None = None, **changed_steps: Any) -> None:
        super().__init__(url)
        key = uuid4().hex[:12]
        self.steps = steps() | changed_steps
        self.steps["businessInfo"]["name"] = f"Sagra {key}"
        self.steps["staff"]["staff"][0]["email"] = f"cook-{key}@example.org"
        if email is None:
            email = f"{key}@example.org"
            owner = {"email": email, "firstName": "Prima", "lastName": "Titolare"}
            company = {"companyName": f"Sagra {key}", "businessType": "sagra"}
            self.post("/auth/register", **owner, **company, password=PASSWORD)
        self.sign_in(email)
        self.invite = self.post("/onboarding/complete", allStepsData=self.steps)["inviteTokens"][0]
        listed = self.call("GET", "/api/conservation-points")
        self.department = listed["departments"][0]["id"]
        self.points = [point["id"] for point in listed["points"]]
        self.fridge, self.freezer = self.points[0], self.points[-1]

    def cook(self) -> Caller:
        """The person invited at onboarding, once they have accepted and signed in."""
        cook = Caller(self.host)
        names = {"firstName": "Capo", "lastName": "Cuoco"}
        cook.post("/auth/invite/accept", token=self.invite["token"], password=PASSWORD, **names)
        cook.sign_in(self.invite["email"])
        return cook
