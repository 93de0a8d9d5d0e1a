from postman.vocabulary import NO_TOKEN, Folder, get

FOLDER = Folder(
    "Servizio",
    get("Stato", "/health").has({"status": "ok"}),
    get("Stato, per i client delle strutture", "/api/v1/health").has({"status": "ok"}),
    get("Pronto a servire", "/health/ready").has({"database": "ok"}),
    get("Metriche", "/metrics").signed("metrics_token").gives(200, 401, 404),
    get("Schema OpenAPI", "/api/schema?format=json").fills("paths"),
    get("Riferimento delle API", "/api/docs").is_of_type("text/html"),
    about="Le metriche danno 404 se il server non ha `METRICS_TOKEN`, e 401 finché non lo copi.",
    token=NO_TOKEN,
    settings={"metrics_token": "il-valore-di-METRICS_TOKEN"},
)
