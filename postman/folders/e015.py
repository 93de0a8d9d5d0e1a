from postman.folders.public_api import format_requests
from postman.vocabulary import NO_TOKEN, Folder, get

RESOURCES = (
    *("addresses", "geolocations", "contacts", "venues", "events", "itineraries"),
    *("itinerary-steps", "routes", "stores", "restaurants", "accommodations", "sales-promotions"),
    *("media-resources", "schedules", "event-occurrences", "recurrences"),
)
OWNER = "tenant_id={{e015_tenant_id}}&domain_id={{e015_domain_id}}"
EVENTS = f"/api/e015/events?{OWNER}&format=json"

FILTERS = {
    "Ultima modifica": "updated_since=2020-01-01",
    "Data di pubblicazione": "date_from=2020-01-01&date_to=2100-01-01",
    "Date dell'evento": "occurs_from=2020-01-01&occurs_to=2100-01-01",
    "Raggio": "period=all&lat=45.68&lon=9.24&radius=10",
    "Riquadro": "period=all&minLat=45.6&minLon=9.1&maxLat=45.8&maxLon=9.4",
    "Stato e categoria": "period=all&status=published&categories=Sagre",
    "Vicino a un comune": "period=all&near=Monza&radius=30",
    "Provincia e regione": "period=all&province=MB&region=Lombardia",
    "Testo": "period=all&q=storia",
}

FOLDER = Folder(
    "E015 Public (no token)",
    *(
        get(name, f"/api/e015/{name}?{OWNER}&period=all").is_of_type("xml").contains("<Id>")
        for name in RESOURCES
    ),
    get("Ultime 24 ore, in JSON", EVENTS).has({"meta.period": "last_24h"}),
    Folder("Filtri", *(get(name, f"{EVENTS}&{q}").fills("data") for name, q in FILTERS.items())),
    Folder("Formati", *format_requests(f"/api/e015/{{}}?{OWNER}&period=all&")),
    get("Senza tenant_id (422)", "/api/e015/events").gives(422).contains("tenant_id"),
    get("Per gli harvester", f"/api/e015/events?{OWNER}&period=all&profile=harvester").contains(
        "<Occurrence>"
    ),
    get("Schema XSD", "/api/e015/schema.xsd").contains("XMLSchema"),
    about="Lascia vuoto `e015_domain_id` per leggere tutto il tenant.",
    token=NO_TOKEN,
    settings={"e015_domain_id": ""},
)
