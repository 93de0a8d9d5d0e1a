from postman.records import SAMPLES, Sample
from postman.vocabulary import NO_TOKEN, Folder, Request, delete, get, number, patch, post, put

CONTEXT = {"X-Tenant-Id": "{{tenant_id}}", "X-Domain-Id": "{{domain_id}}"}

EXTRAS: dict[str, list[Request]] = {
    "API Tokens": [
        delete("Disabilita", "/api/api-tokens/{{api_token_id}}").has({"enabled": False}),
        put("Riattiva", "/api/api-tokens/{{api_token_id}}", {"enabled": True}).has(
            {"enabled": True}
        ),
    ],
    "Users": [
        post(
            "Invita un referente",
            "/api/users",
            {"name": "Referente di prova", "email": "referente-{{run}}@example.org"}
            | {"invite": True, "manages_domain": True},
        )
        .gives(201)
        .has({"manages_domain": True})
        .saves(invited_user_id="id"),
        delete("Ritira l’invito", "/api/users/{{invited_user_id}}").gives(204),
    ],
    "Addresses": [
        get("Filtra per campo", "/api/addresses?label=postman&city=CARATE").fills("data"),
    ],
    "Media Resources": [
        get("Indirizzo del file", "/api/media-resources/{{media_resource_id}}").saves(
            media_key="file_url.split('/').pop()"
        ),
        get("File", "/media/{{media_key}}").signed(NO_TOKEN).is_of_type("image/png"),
        get("A misura di pagina", "/media/{{media_key}}/rendition")
        .signed(NO_TOKEN)
        .is_of_type("image/"),
        get("Miniatura", "/media/{{media_key}}/thumbnail").signed(NO_TOKEN).is_of_type("image/"),
    ],
    "Events": [
        get("Cerca per data", "/api/events?occurs_from=2030-06-14&q=cortili&sort=-id").has(
            {"data[0].id": number("event_id")}
        ),
        post("Crea senza inglese (422)", "/api/events", {"name": {"it": "Festa"}})
        .gives(422)
        .fills("errors['name.en']"),
    ],
}


#: The resources that files can be imported into and exported from.
TABLES = ("Venues", "Events", "Routes", "Stores", "Restaurants", "Accommodations")


def file_requests(sample: Sample) -> list[Request]:
    return [
        post("Importa (prova)", f"{sample.path}/import")
        .uploads("prova.csv", "nome\nDa un file\n", dry_run="true")
        .has({"created": 1}),
        get("Esporta in CSV", f"{sample.path}/export?format=csv").is_of_type("text/csv"),
        get("Esporta in Excel", f"{sample.path}/export?format=xlsx").is_of_type("spreadsheetml"),
    ]


def folder_of(sample: Sample) -> Folder:
    own_id = number(sample.variable)
    return Folder(
        sample.title,
        post("Crea", sample.path, sample.body).gives(201).saves(**{sample.variable: "id"}),
        get("Lista", f"{sample.path}?per_page=20&sort=-id").has({"data[0].id": own_id}),
        get("Dettaglio", sample.detail).has({"id": own_id, "domain_id": number("domain_id")}),
        put("Aggiorna", sample.detail, sample.change).has(sample.change),
        patch("Aggiorna (PATCH)", sample.detail, sample.change).has(sample.change),
        *EXTRAS.get(sample.title, ()),
        *(file_requests(sample) if sample.title in TABLES else ()),
    )


FOLDER = Folder(
    "Tenant API",
    *map(folder_of, SAMPLES),
    Folder(
        "Classifications",
        get("Tutte", "/api/classifications").fills("tags.it", "categories.en"),
        get("Di una risorsa", "/api/classifications?resource=events").contains("storia"),
    ),
    about="Ogni cartella usa gli ID salvati dalle precedenti. Le DELETE sono in **Pulizia**.",
    headers=CONTEXT,
)
