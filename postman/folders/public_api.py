from postman.vocabulary import NO_TOKEN, Folder, Request, get, number, post

#: Each resource, and the scope that opens it.
RESOURCES = {
    "venues": "venues:read",
    "events": "events:read",
    "itineraries": "itineraries:read",
    "routes": "routes:read",
    "stores": "stores:read",
    "restaurants": "restaurants:read",
    "accommodations": "accommodations:read",
    "sales-promotions": "promotions:read",
    "media-resources": "media:read",
}
EVENTS = "/api/public/events"


def new_token(name: str, variable: str, **body: object) -> Request:
    return (
        post(name, "/api/api-tokens", {"name": "Postman", **body})
        .signed("tenant_access_token")
        .sends({"X-Tenant-Id": "{{tenant_id}}"})
        .gives(201)
        .saves(**{variable: "token", f"{variable}_id": "id"})
    )


def format_requests(url: str) -> list[Request]:
    """The formats that the open feed has too. `url` has a `{}` for the resource."""
    return [
        get(title, f"{url.replace('{}', resource)}format={name}").contains(text)
        for title, resource, name, text in (
            ("iCalendar", "events", "ics", "BEGIN:VEVENT"),
            ("GeoJSON", "venues", "geojson", "coordinates"),
            ("GPX", "routes", "gpx", "<trkpt"),
            ("JSON-LD", "events", "jsonld", "startDate"),
        )
    ]


def folder_of(resource: str) -> Folder:
    path, variable = f"/api/public/{resource}", f"public_{resource.replace('-', '_')}_id"
    return Folder(
        resource.replace("-", " ").title(),
        get("Lista", f"{path}?per_page=20").has({"per_page": 20}).saves(**{variable: "data[0].id"}),
        get("Dettaglio", f"{path}/{{{{{variable}}}}}").has({"id": number(variable)}),
    )


FOLDER = Folder(
    "Public API",
    Folder(
        "Token",
        new_token("Crea token del tenant", "public_api_token", scope=list(RESOURCES.values())),
        new_token(
            "Crea token di dominio",
            "domain_public_api_token",
            scope=["events:read"],
            domain_id=number("domain_id"),
        ),
        about="In alternativa, copia nelle variabili i token stampati da `manage.py seed`.",
    ),
    *map(folder_of, RESOURCES),
    Folder(
        "Ricerche",
        get("Ricerca per tag", "/api/public/search/tags?tag=storia&limit=10").fills("data[0].type"),
        get("Date di un evento", EVENTS + "/{{public_events_id}}/dates").fills("data[0].start"),
        get("Eventi vicini", f"{EVENTS}?lat=45.68&lon=9.24&radius=5&sort=distance").fills("data"),
        get("Eventi vicino a un comune", f"{EVENTS}?near=Monza&sort=distance").fills("data"),
        get("Eventi per pertinenza", f"{EVENTS}?q=le+sagre&sort=relevance").fills("data"),
        get("Modifiche", "/api/public/changes?limit=50").fills("data", "cursor"),
    ),
    Folder(
        "Formati",
        get("XML", f"{EVENTS}?format=xml").is_of_type("xml").contains("<data>"),
        *format_requests("/api/public/{}?"),
        get("Una sola lingua", f"{EVENTS}?lang=en").check(
            "il nome è un testo", "pm.expect(body.data[0].name).to.be.a('string')"
        ),
    ),
    Folder(
        "Accesso",
        get("Token di dominio", f"{EVENTS}?per_page=100")
        .has({"data[0].domain_id": number("domain_id")})
        .check(
            "un solo dominio", "pm.expect(new Set(body.data.map(e => e.domain_id)).size).eql(1)"
        ),
        get("Scope insufficiente (403)", "/api/public/stores").gives(403).fills("message"),
        get("Senza token (401)", EVENTS).signed(NO_TOKEN).gives(401).fills("message"),
        token="domain_public_api_token",
    ),
    token="public_api_token",
)
