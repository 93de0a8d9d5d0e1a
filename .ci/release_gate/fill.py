"""What a release's users put in it, through its own server, on top of the demo."""

from base64 import b64encode
from dataclasses import dataclass
from io import BytesIO

from PIL import ExifTags, Image

from release_gate.client import PASSWORD, Clients

ADMIN = "admin@carate-brianza.unpli.test"
SCOPES = (
    *("venues", "events", "itineraries", "routes", "stores", "restaurants", "accommodations"),
    *("promotions", "media"),
)
SHEET = """\
Titolo;Data;Ora;Comune;Luogo;Descrizione;Telefono;repeat
Sagra della polenta;3/10/2037;19.30;Besana;Piazza Umberto I;Polenta e “ragù”;0362 900123;
Mercatino;dal 1 marzo al 30 aprile 2037;9-13;Besana;Piazza Umberto I;Città in festa;;ogni sabato
Concerti;4, 11 e 18 luglio 2025 ore 21;;Carate Brianza;Villa Cusani;Tre serate;;
Da annullare;5/10/2037;;Besana;;;;
"""


@dataclass(frozen=True)
class Kept:
    """What clients hold, besides their headers and cookies."""

    #: Change cursors: one from before the writes, and one from after.
    cursors: tuple[str, str]
    kitchen_refresh_token: str


def fill(clients: Clients) -> Kept:
    _sign_in(clients)
    first = last_cursor(clients)
    _add_content(clients)
    _add_camp(clients)
    _add_kitchen(clients)
    refresh_token = _enter_kitchen(clients, "demo-kitchen", ADMIN, PASSWORD)
    return Kept((first, last_cursor(clients)), refresh_token)


def changes(clients: Clients, cursor: str = "") -> tuple[dict[str, str], str]:
    """The last action on each record since `cursor`, and the next cursor."""
    actions: dict[str, str] = {}
    while True:
        page = clients.get("partner", "/api/public/changes" + (cursor and f"?cursor={cursor}"))
        actions |= {f"{each['type']}/{each['id']}": each["action"] for each in page["data"]}
        cursor = page["cursor"]
        if not page["has_more"]:
            return actions, cursor


def last_cursor(clients: Clients) -> str:
    return changes(clients)[1]


def _sign_in(clients: Clients) -> None:
    clients.sign_in("superadmin", "superadmin@teknet.it")
    clients.sign_in("admin", ADMIN)
    scope = [f"{name}:read" for name in SCOPES]
    token = clients.post("admin", "/api/api-tokens", name="Partner", scope=scope, domain_id=None)
    clients.bear("partner", token["token"])

    body = {"email": "capo@scout.unpli.test", "password": PASSWORD}
    answer = clients.call("scout", "POST", "/api/v1/auth/login", json=body)
    clients.bear("scout", answer.json()["access_token"])
    clients.keep_cookies("scout", answer)

    clients.keep_cookies("browser", clients.call("browser", "GET", "/admin/login/"))
    csrf = clients.cookies["browser"]["csrftoken"]
    form = {"username": ADMIN, "password": PASSWORD, "csrfmiddlewaretoken": csrf}
    clients.keep_cookies("browser", clients.call("browser", "POST", "/admin/login/", data=form))


def _add_content(clients: Clients) -> None:
    sheet = {"file": ("feste.csv", SHEET.encode("cp1252"))}
    clients.call("admin", "POST", "/api/events/import", files=sheet, data={"domain_id": 2})
    pictures = [
        clients.post(
            "admin",
            "/api/media-resources",
            name={"it": f"Foto {kind}", "en": f"Photo {kind}"},
            binary_content=_picture(kind),
            domain_id=2,
        )["id"]
        for kind in ("JPEG", "PNG")
    ]
    events = clients.get("admin", "/api/events?per_page=100")["data"]
    ids = {event["name"]["it"]: event["id"] for event in events}
    feast = ids["Sagra della polenta"]
    clients.call("admin", "PATCH", f"/api/events/{feast}", json={"media_resource_ids": pictures})
    clients.call("admin", "PATCH", f"/api/events/{ids['Concerti']}", json={"status": "cancelled"})
    clients.call("admin", "DELETE", f"/api/events/{ids['Da annullare']}")
    name = {"it": "Bozza", "en": "Draft"}
    clients.post("admin", "/api/events", name=name, status="draft", domain_id=2)


def _picture(kind: str) -> str:
    """The JPEG is as a phone takes it, with its position."""
    exif, file = Image.Exif(), BytesIO()
    if kind == "JPEG":
        exif[ExifTags.IFD.GPSInfo] = {1: "N", 2: (45.0, 42.0, 7.0), 3: "E", 4: (9.0, 17.0, 14.0)}
    Image.linear_gradient("L").resize((900, 600)).convert("RGB").save(file, kind, exif=exif)
    return b64encode(file.getvalue()).decode()


def _add_camp(clients: Clients) -> None:
    camp = clients.post(
        "scout",
        "/api/v1/events",
        title="Vacanze di branco",
        branch="LC",
        start_date="2025-08-02",
        end_date="2025-08-09",
        participants={"lc": 22, "leaders": 5},
    )
    path = f"/api/v1/events/{camp['id']}"
    house = clients.get("scout", "/api/v1/structures/by-slug/casa-dei-larici")["id"]
    clients.post("scout", f"{path}/candidates", structure_id=house, status="confirmed")
    clients.post("scout", f"{path}/quotes", structure_id=house, scenario="worst")


def _csrf(clients: Clients, who: str) -> str:
    answer = clients.call(who, "GET", "/auth/csrf")
    clients.keep_cookies(who, answer)
    return answer.json()["csrfToken"]


def _enter_kitchen(clients: Clients, who: str, email: str, password: str) -> str:
    body = {"email": email, "password": password, "csrfToken": _csrf(clients, who)}
    session = clients.post(who, "/auth/login", **body)["session"]
    clients.bear(who, session["accessToken"])
    return session["refreshToken"]


def _add_kitchen(clients: Clients) -> None:
    """A kitchen that worked at the weekends of June 2025, whatever today is."""
    email, password = "cucina@example.org", "risotto e luganega 1"
    names = {"firstName": "Prima", "lastName": "Titolare"}
    company = {"name": "Sagra di giugno", "address": "Piazza Italia 1", "businessType": "sagra"}
    owner = {"email": email, "password": password, "csrfToken": _csrf(clients, "kitchen"), **names}
    clients.post("kitchen", "/auth/register", **owner, companyName="Sagra", businessType="sagra")
    _enter_kitchen(clients, "kitchen", email, password)

    here = {"departmentId": "cucina"}
    cooks = {"role": "dipendente", "categories": ["Cuochi"], **here}
    cook = {"email": "cuoco@example.org", "haccpExpiry": "2099-12-31", **names, **cooks}
    fridge = {"pointType": "fridge", "targetTemperature": 3, "categories": ["fresh_meat"], **here}
    tasks = [
        {"name": f"Pulizia {each}", "frequency": each, **cooks} for each in ("daily", "weekly")
    ]
    steps = {
        "businessInfo": company,
        "departments": {"departments": [{"id": "cucina", "name": "Cucina", "isActive": True}]},
        "staff": {"staff": [cook]},
        "conservation": {"points": [{"name": "Frigo carni", "isActive": True, **fridge}]},
        "tasks": {"genericTasks": tasks},
        "inventory": {"categories": [], "products": []},
        "calendar": {
            "fiscalYearStart": "2025-06-01",
            "fiscalYearEnd": "2099-12-31",
            "openWeekdays": [5, 6, 0],
        },
    }
    clients.post("kitchen", "/onboarding/complete", allStepsData=steps)
    _work_in_kitchen(clients)


def _work_in_kitchen(clients: Clients) -> None:
    point = clients.get("kitchen", "/api/conservation-points")["points"][0]["id"]
    tasks = {
        task["frequency"]: task["id"] for task in clients.get("kitchen", "/api/tasks")["tasks"]
    }
    daily, weekly = (f"/api/tasks/{tasks[each]}" for each in ("daily", "weekly"))
    for day, degrees in {1: 3, 6: 2.5, 7: 9, 8: 3.5, 13: 5, 14: 3, 20: 2}.items():
        moment = f"2025-06-{day:02}T19:00:00+02:00"
        reading = {"conservationPointId": point, "temperature": degrees, "recordedAt": moment}
        last = clients.post("kitchen", "/api/temperature-readings", **reading)["reading"]["id"]
        clients.post("kitchen", f"{daily}/complete", completedAt=moment)
    correction = {"temperature": 2.8, "reason": "Errore di battitura"}
    clients.post("kitchen", f"/api/temperature-readings/{last}/correct", **correction)
    clients.post("kitchen", f"{weekly}/complete", completedAt="2025-06-07T22:00:00+02:00")
    clients.post(
        "kitchen", f"{daily}/skip", reason="Pioggia", skippedAt="2025-06-15T22:00:00+02:00"
    )
    fault = clients.get("kitchen", "/api/non-conformities")["nonConformities"][-1]["id"]
    clients.post("kitchen", f"/api/non-conformities/{fault}/resolve", correctiveAction="Richiuso")
    logger = {"file": ("logger.csv", "Data;Ora;Temperatura\n21/06/2025;13:00;3,5\n")}
    clients.call(
        "kitchen", "POST", f"/api/conservation-points/{point}/readings/import", files=logger
    )
