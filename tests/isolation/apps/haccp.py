import json

from benchmarks.haccp_kitchen import day, steps
from haccp import models
from haccp.onboarding import STEPS
from tenants.credentials.passwords import find_user
from tests.haccp.kitchens import hire, measure, set_up, upload
from tests.isolation.samples import (
    HOLDS_NO_ROWS,
    HOMES,
    MEMBERS,
    NORTH,
    OURS,
    SIGNS_IN,
    SOUTH,
    STEM,
    TWO_KITCHENS,
    Audience,
    Exempt,
    Own,
    Sample,
    Upload,
    everyone,
    own,
)
from tests.world import PASSWORD

DEPARTMENT, CATEGORY = own(models.Department), own(models.ProductCategory, name__startswith=STEM)
POINT = own(models.ConservationPoint, name__startswith="Frigo")
TASK = own(models.Task, name__startswith="Pulizia piani")
COOK = own(models.StaffMember, email="cook@example.org")
OPEN_FAULT = own(models.NonConformity, conservation_point__name__startswith="Frigo")
RESOLVED_FAULT = own(models.NonConformity, conservation_point__name__startswith="Pozzetto")
#: An item's id is the client's own label, unique within its list.
ITEM = Own(lambda home: f"item-{home.name}")
LOGGER_FILE = "Data;T\n20/06/2025 13:00;4"

#: The value of each id field, wherever it stands.
IDS = {
    "managerId": COOK,
    "departmentId": DEPARTMENT,
    "conservationPointId": POINT,
    "categoryId": CATEGORY,
    "nonConformityId": OPEN_FAULT,
    "taskId": own(models.TaskCompletion, "task_id"),
    "recordId": POINT,
    "userId": Own(lambda home: home.user.uuid),
}


def linked(body, *keys):
    return body | {key: IDS[key] for key in keys}


def _linked_steps():
    data, place = steps(), ("departmentId", "conservationPointId")
    for step, rows, keys in (
        ("departments", "departments", ["managerId"]),
        ("staff", "staff", ["departmentId"]),
        ("conservation", "points", ["departmentId"]),
        ("tasks", "maintenanceTasks", place),
        ("tasks", "genericTasks", place),
        ("inventory", "products", ["categoryId", *place]),
    ):
        data[step][rows] = [linked(data[step][rows][0], *keys)]
    return data


SET_UP = _linked_steps()
#: For each collection: a record of it, and a body that makes or changes one.
RECORDS = {
    "departments": (DEPARTMENT, linked({"name": "Bar", "isActive": True}, "managerId")),
    "staff": (COOK, SET_UP["staff"]["staff"][0] | {"email": "nuovo@example.org"}),
    "conservation-points": (POINT, SET_UP["conservation"]["points"][0]),
    "temperature-readings": (
        own(models.Reading, notes__startswith=STEM),
        linked({"temperature": 3}, "conservationPointId"),
    ),
    "tasks": (TASK, SET_UP["tasks"]["genericTasks"][0]),
    "non-conformities": (OPEN_FAULT, None),
    "product-categories": (
        own(models.ProductCategory, name__startswith="Vuota"),
        {"name": "Pane", "color": "#aa5500"},
    ),
    "products": (own(models.Product), SET_UP["inventory"]["products"][0]),
    "shopping-lists": (
        own(models.ShoppingList),
        {"name": "Sabato", "items": [{"id": ITEM, "name": "Riso"}]},
    ),
    "calendars": (own(models.WorkingYear), SET_UP["calendar"]),
    "amendments": (
        own(models.Amendment),
        {"subjectId": POINT, "startDate": day(-1), "reason": "Data sbagliata"},
    ),
    "menus": (
        own(models.Menu),
        {"name": {"it": "Cena"}, "startDate": day(), "endDate": day()}
        | {"dishes": [{"id": ITEM, "name": {"it": "Zuppa"}, "productIds": [own(models.Product)]}]},
    ),
    "security": (own(models.SecurityEvent), None),
}
#: The record of each folder of pages.
PAGES = {
    "letture": RECORDS["temperature-readings"][0],
    "punti": POINT,
    "attivita": TASK,
    "personale": COOK,
    "calendario": own(models.WorkingYear),
    "merci": own(models.Product),
    "menu": own(models.Menu),
}
#: What a route needs besides, by the end of its path.
DETAILS = {
    "/readings/import": {"body": {"file": Upload(LOGGER_FILE.replace("13:", "14:"))}},
    "/correct": {"body": {"temperature": 3, "reason": "Errore di battitura"}},
    "/skip": {"body": {"reason": "Manca il detergente"}},
    "/resolve": {"body": {"correctiveAction": "Porta richiusa", "resolution": "Verificato"}},
    "/non-conformities": {"shows": "worstTemperature"},
    "/non-conformities/{pk}": {"shows": "worstTemperature"},
    "/approve": {"path": {"pk": RESOLVED_FAULT}},
    "/reject": {"path": {"pk": RESOLVED_FAULT}, "body": {"reason": "E la merce?"}},
    "/check": {"body": {"itemId": ITEM}},
    "/calendars": {"shows": "fiscalYearStart"},
    "/calendars/{pk}": {"shows": "fiscalYearStart"},
    "/recalls": {"query": {"lot": "L-77"}},
    "/cucina/merci": {"variants": ({"q": "L-77"},)},
    "/graphql": {"body": {"query": "{ departments { name staff { email } } }"}},
    "/audit/register": {"variants": ({"format": "html"}, {"format": "xlsx"})},
    "/audit/compliance": {"shows": "compliance"},
    "/security/events": {"shows": "PERMISSION_VIOLATION"},
    "/onboarding/progress": {"shows": "completedSteps"},
    "/onboarding/complete": {"body": {"allStepsData": SET_UP}},
    **{
        f"/onboarding/step/{number}": {"body": body, "shows": "canProceed"}
        for number, body in zip(STEPS, SET_UP.values(), strict=True)
    },
}


def _switchable(caller):
    if caller.is_admin:
        return HOMES if caller.user.is_superuser else OURS
    return (NORTH, SOUTH) if caller.user and caller.user.email == TWO_KITCHENS else caller.belongs


def fill(home):
    text = json.dumps(steps())
    for name in ("Cucina", "Cuoco", "Frigo", "Pozzetto", "Pulizia piani", "Sedano"):
        text = text.replace(f'"{name}"', f'"{name} {home.marker}"')
    kitchen = set_up(home.tenant, home.marker, **json.loads(text.replace("Verdure", home.marker)))
    admin = hire(kitchen.company, "admin", home.user)
    measure(admin, kitchen.fridge, 12, notes=home.marker)
    fault = measure(admin, kitchen.freezer, -2, notes=home.marker)["nonConformityId"]
    admin.post(f"/api/non-conformities/{fault}/resolve", {"correctiveAction": home.marker})
    upload(admin, kitchen.fridge, LOGGER_FILE)
    task = admin.read("/api/tasks", frequency="weekly")["tasks"][0]["id"]
    admin.post(f"/api/tasks/{task}/skip", {"reason": home.marker})
    admin.create("/api/product-categories", name=f"Vuota {home.marker}", color="#000000")
    admin.create(
        "/api/shopping-lists", name=home.marker, items=[{"id": ITEM.of(home), "name": "Riso"}]
    )
    admin.create("/api/amendments", startDate=day(-1), reason=home.marker)
    product = admin.read("/api/products")["products"][0]["id"]
    dish = {"id": ITEM.of(home), "name": {"it": home.marker}, "productIds": [product]}
    dates = {"startDate": day(), "endDate": day()}
    admin.create("/api/menus", name={"it": home.marker}, dishes=[dish], isPublished=True, **dates)
    admin.change(f"/api/conservation-points/{kitchen.fridge}", name=f"Frigo grande {home.marker}")
    with kitchen.company.in_scope():
        models.Presence.objects.create(user_uuid=home.user.uuid, name=home.marker, role="admin")
    hire(kitchen.company, "dipendente").get("/api/audit/logs")  # Refused, so a security event.
    if home.name in (NORTH, SOUTH):
        person = find_user(TWO_KITCHENS)
        hire(kitchen.company, "admin", person)
        person.sessions.update(company_id=kitchen.company.pk)  # The north is filled last.


def sign_in(caller):
    """The kitchen's pages take a cookie."""
    if caller.user.email == TWO_KITCHENS:
        return  # The page rightly names both of theirs, to offer a switch.
    form = {"email": caller.user.email, "password": PASSWORD}
    caller.api.post("/cucina", form, format="multipart")


def samples(route):
    if route.path == "/auth/switch-company":
        return [Sample(Audience(_switchable), body={"companyId": own(models.Company)})]
    if route.path.startswith(
        ("/auth/", "/cucina/invito", "/cucina/conferma", "/cucina/iscrizione", "/cucina/password")
    ):
        return SIGNS_IN
    if route.path.startswith("/menu/"):
        key = Own(own(models.Menu, "key").of, is_swapped=False)  # Anybody may read any of them.
        return [Sample(everyone(NORTH), {"key": key})]
    if route.path == "/api/vocabularies" or str(route) == "GET /cucina/avvio":
        return HOLDS_NO_ROWS
    if route.path.startswith("/cucina/") and route.method == "GET" and route.arguments:
        path = {"pk": PAGES[route.path.split("/")[2]], "dish": ITEM}
        return [Sample(MEMBERS, {name: path[name] for name in route.arguments})]
    if route.path.startswith("/cucina") and route.method == "POST":
        return Exempt("Its forms are tried against another company in tests/haccp/test_pages.py.")
    record, body = RECORDS.get(route.path.removeprefix("/api/").partition("/")[0], (None, None))
    if route.arguments and record is None:
        return None
    is_edit = route.action in ("create", "update", "partial_update", "invite")
    filters = [each["name"] for each in (route.operation or {}).get("parameters", ())]
    details = {
        "path": dict.fromkeys(route.arguments, record),
        "body": body if is_edit else None,
        "variants": [{name: IDS[name]} for name in filters if name in IDS],
    }
    for end, more in DETAILS.items():
        details |= more if route.path.endswith(end) else {}
    return [Sample(MEMBERS, **details)]
