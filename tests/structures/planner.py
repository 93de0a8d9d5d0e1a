"""A client of the structures API, with short ways to set a scene."""

from django.utils.text import slugify

from tests.world import Api

STRUCTURES = "/api/v1/structures"
EVENTS = "/api/v1/events"
SUMMER = {"season": "summer", "units": ["ALL"]}


class Planner(Api):
    def __init__(self, user=None, **options):
        super().__init__(user, **options)
        self.user = user

    def structure(self, name, availabilities=(), prices=(), **fields):
        body = {"name": name, "slug": slugify(name), "type": "house"} | fields
        path = f"{STRUCTURES}/{self.create(STRUCTURES, **body)['id']}"
        for row in availabilities:
            self.create(f"{path}/availabilities", **row)
        for row in prices:
            self.create(f"{path}/cost-options", **row)
        return self.read(path)

    def camp(self, start="2027-07-10", end="2027-07-13", **fields):
        """20 cubs and 4 leaders, for 4 days and 3 nights."""
        body = {"title": "Vacanze di Branco", "branch": "LC", "start_date": start, "end_date": end}
        body |= {"participants": {"lc": 20, "leaders": 4}} | fields
        return f"{EVENTS}/{self.create(EVENTS, **body)['id']}"

    def invite(self, camp, user, role):
        """The new member's client, and their membership's path."""
        member = self.create(f"{camp}/members", email=user.email, role=role)
        return Planner(user), f"{camp}/members/{member['id']}"

    def shortlist(self, camp, structure, **fields):
        candidate = self.create(f"{camp}/candidates", structure_id=structure["id"], **fields)
        return f"{camp}/candidates/{candidate['id']}"

    def confirm(self, candidate):
        return self.patch(candidate, {"status": "confirmed"}).status_code

    def book(self, camp, structure):
        candidate = self.shortlist(camp, structure)
        assert self.confirm(candidate) == 200
        return candidate

    def edit(self, path, **body):
        response = self.patch(path, body)
        assert response.status_code == 200, response.content
        return response.json()

    def found(self, **params):
        return [item["name"] for item in self.read(f"{STRUCTURES}/search", **params)["items"]]


def price(amount, model="per_person_day", **extras):
    return {"model": model, "amount": amount, **extras}


def id_of(path):
    return int(path.rpartition("/")[2])


def faults(response):
    """Where each problem of a 422 lies, such as `body.participants.lc`."""
    assert response.status_code == 422, response.content
    problems = response.json()["detail"]
    assert all(set(problem) == {"loc", "msg", "type"} for problem in problems)
    return [".".join(map(str, problem["loc"])) for problem in problems]
