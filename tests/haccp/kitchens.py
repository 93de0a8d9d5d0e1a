"""Companies for tests to work in, set up through the API."""

from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from lxml import html

from benchmarks.haccp_kitchen import steps
from haccp.models import Company, StaffMember
from tenants.credentials import sessions
from tenants.models import Role, User
from tenants.scoping import scope
from tests.world import PASSWORD, Api


class CsrfClient(Api):
    """A client that holds a CSRF token and its cookie."""

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.csrf = self.read("/auth/csrf")["csrfToken"]

    def send(self, route, **body):
        return self.post(f"/auth/{route}", {"csrfToken": self.csrf, **body})

    def login(self, email, password=PASSWORD, **more):
        return self.send("login", email=email, password=password, **more)


def working_in(company, user):
    session, _ = sessions.open_session(user, company.id)
    return Api(token=sessions.access_token(session).token)


def phone_of(person):
    browser = Client()
    browser.post("/cucina", {"email": person.user.email, "password": PASSWORD})
    return browser


def hire(company, role, user=None, **fields):
    """A client of a new member of `company`, which holds their `user` and `member` too."""
    with company.in_scope():
        email = f"{role}{StaffMember.objects.count()}@{company.id.hex[:8]}.example.org"
        user = user or User.objects.create_user(email, PASSWORD, name=role, role=Role.GUEST)
        defaults = {"first_name": role.title(), "last_name": "Prova", "categories": ["Altro"]}
        member = StaffMember.objects.create(
            **defaults | {"email": user.email} | fields,
            user=user,
            role=role,
            joined_at=timezone.now(),
        )
    client = working_in(company, user)
    client.user, client.member = user, member
    return client


def new_company(tenant, name="Nuova"):
    with scope(tenant):
        company = Company.objects.create(name=name, business_type="sagra")
    return SimpleNamespace(company=company, admin=hire(company, "admin"))


def set_up(tenant, name="Sagra del Risotto", **changed_steps):
    """An onboarded company, with the ids of what `steps` put in it."""
    made = new_company(tenant, name)
    data = steps() | changed_steps
    data["businessInfo"]["name"] = name
    response = made.admin.post("/onboarding/complete", {"allStepsData": data})
    assert response.status_code == 200, response.content
    made.invite = response.json()["inviteTokens"][0]["token"]
    listed = made.admin.read("/api/conservation-points")
    made.department = listed["departments"][0]["id"]
    made.fridge, made.freezer = (point["id"] for point in listed["points"])
    return made


def refused(response, status=400):
    """The details of a refusal, once its shape has been checked."""
    body = response.json()
    assert response.status_code == status, body
    assert body["success"] is False
    assert isinstance(body["error"], str)
    assert isinstance(body["message"], str)
    return body["details"]


def assert_shape(value, shape, path="body"):
    """`shape` is a type, a literal, a list of one shape, or a dict of the keys required."""
    if isinstance(shape, dict):
        for key, inner in shape.items():
            assert key in value, f"{path}.{key} is missing"
            assert_shape(value[key], inner, f"{path}.{key}")
    elif isinstance(shape, list):
        assert isinstance(value, list), path
        assert value, f"{path} is empty"
        for item in value:
            assert_shape(item, shape[0], f"{path}[]")
    elif isinstance(shape, type):
        assert type(value) is shape, f"{path} is {value!r}"
    else:
        assert (type(value), value) == (type(shape), shape), path


def measure(client, point, temperature, at=None, **more):
    body = {"conservationPointId": point, "temperature": temperature, "recordedAt": at} | more
    return client.create("/api/temperature-readings", **body)["reading"]


def upload(client, point, content, **options):
    data = content if isinstance(content, bytes) else content.encode()
    path = f"/api/conservation-points/{point}/readings/import"
    return client.post(path, {"file": SimpleUploadedFile("log.csv", data), **options}, "multipart")


def register_rows(client, **params):
    """The text of each cell of the register's tables."""
    response = client.get("/api/audit/register", params)
    assert response.status_code == 200, response.content
    rows = html.fromstring(response.content).xpath("//tbody/tr")
    return [[cell.text or "" for cell in row] for row in rows]
