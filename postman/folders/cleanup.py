from postman.records import SAMPLES
from postman.vocabulary import Folder, delete, get

TOKENS = ("api_token_id", "public_api_token_id", "domain_public_api_token_id")

FOLDER = Folder(
    "Pulizia",
    get("Trova la schedule dell'evento", "/api/events/{{event_id}}").saves(
        event_schedule_id="schedule_id"
    ),
    delete("Elimina la schedule dell'evento", "/api/schedules/{{event_schedule_id}}").gives(204),
    *(
        delete(f"Elimina: {sample.title}", sample.detail).gives(204)
        for sample in reversed(SAMPLES)
        if sample.variable not in TOKENS
    ),
    *(
        delete(f"Elimina per sempre: {token}", f"/api/api-tokens/{{{{{token}}}}}/force").gives(204)
        for token in TOKENS
    ),
    about="Elimina ciò che hanno creato **Tenant API** e **Public API**.",
    headers={"X-Tenant-Id": "{{tenant_id}}"},
)
