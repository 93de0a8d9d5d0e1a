from postman.vocabulary import NO_TOKEN, Folder, get

FOLDER = Folder(
    "Servizio",
    get("Stato", "/health").has({"status": "ok"}),
    get("Schema OpenAPI", "/api/schema?format=json").fills("paths"),
    get("Riferimento delle API", "/api/docs").is_of_type("text/html"),
    token=NO_TOKEN,
)
