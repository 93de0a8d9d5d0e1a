from postman.vocabulary import NO_TOKEN, Folder, delete, get, number, patch, post, put

AUTH, STRUCTURES, EVENTS = "/api/v1/auth", "/api/v1/structures", "/api/v1/events"
STRUCTURE, CAMP = STRUCTURES + "/{{structure_id}}", EVENTS + "/{{camp_id}}"
CANDIDATE, TASK = CAMP + "/candidates/{{camp_candidate_id}}", CAMP + "/tasks/{{camp_task_id}}"
MEMBER, QUOTE = CAMP + "/members/{{camp_member_id}}", "/api/v1/quotes/{{quote_id}}"

LEADER = {"email": "capo-{{run}}@example.org", "password": "buona-strada"}
LODGING = {"name": "Baita {{run}}", "slug": "baita-{{run}}", "type": "house", "province": "bs"}
SUMMER = {"season": "summer", "units": ["LC", "EG"], "capacity_min": 10, "capacity_max": 60}
PRICE = {"model": "per_person_day", "amount": 10, "deposit": 200, "city_tax_per_night": 1}
DATES = {"start_date": "2030-07-10", "end_date": "2030-07-13"}
ORDER = {"structure_id": number("structure_id")}

ACCOUNTS = Folder(
    "Accesso",
    post(
        "Login (operatore)",
        f"{AUTH}/login",
        {"email": "{{user_email}}", "password": "{{password_default}}"},
    )
    .has({"token_type": "bearer"})
    .saves(lodgings_access_token="access_token"),
    post("Registrazione", f"{AUTH}/register", {"name": "Capo branco", **LEADER})
    .gives(201)
    .has({"user.is_admin": False})
    .saves(leader_id="user.id"),
    post("Rinnovo con il cookie", f"{AUTH}/refresh").saves(leader_access_token="access_token"),
    post("Logout", f"{AUTH}/logout").gives(204),
    post("Rinnovo dopo il logout (401)", f"{AUTH}/refresh").gives(401).fills("detail"),
    get("Me", f"{AUTH}/me").signed("leader_access_token").has({"email": LEADER["email"]}),
    post("Password dimenticata", f"{AUTH}/forgot-password", {"email": LEADER["email"]}).gives(202),
    post(
        "Reset con un token sbagliato (400)",
        f"{AUTH}/reset-password",
        {"token": "sbagliato", "password": "nuova-strada"},
    )
    .gives(400)
    .fills("detail"),
    token=NO_TOKEN,
)

CATALOGUE = Folder(
    "Strutture",
    post("Crea", STRUCTURES, LODGING).gives(201).has({"province": "BS"}).saves(structure_id="id"),
    patch("Modifica", STRUCTURE, {"address": "Via Alta 1"}).has({"address": "Via Alta 1"}),
    put("Modifica (PUT)", STRUCTURE, LODGING | {"latitude": 46.2542, "longitude": 10.5071}).has(
        {"latitude": 46.2542}
    ),
    post("Aggiungi una disponibilità", f"{STRUCTURE}/availabilities", SUMMER | {"season": "winter"})
    .gives(201)
    .has({"season": "winter"}),
    put("Sostituisci le disponibilità", f"{STRUCTURE}/availabilities", [SUMMER]).has(
        {"length": 1, "[0].season": "summer"}
    ),
    post("Aggiungi una tariffa", f"{STRUCTURE}/cost-options", {"model": "forfait", "amount": 500})
    .gives(201)
    .has({"currency": "EUR"}),
    put("Sostituisci le tariffe", f"{STRUCTURE}/cost-options", [PRICE]).has({"length": 1}),
    get("Elenco", STRUCTURES).has({"[0].id": number("structure_id")}),
    get("Dettaglio", STRUCTURE).has({"estimated_cost": 11, "cost_band": "medium"}),
    get("Per slug", STRUCTURES + "/by-slug/baita-{{run}}?include=details").fills("cost_options"),
    get(
        "Cerca",
        STRUCTURES + "/search?q={{run}}&province=BS&season=summer&unit=LC&max_km=80&sort=distance",
    )
    .signed(NO_TOKEN)
    .has({"total": 1, "items[0].distance_km": 77.749}),
    post("Importa (prova)", f"{STRUCTURES}/import")
    .uploads("case.csv", "nome;tipo;provincia\nPrato {{run}};terreno;Lecco\n", dry_run="true")
    .has({"created": 1, "errors": []}),
    get("Esporta", f"{STRUCTURES}/export?format=csv")
    .is_of_type("text/csv")
    .contains("baita-{{run}}"),
    token="lodgings_access_token",
)

CAMPS = Folder(
    "Eventi",
    post(
        "Crea",
        EVENTS,
        {
            "title": "Campo {{run}}",
            "branch": "LC",
            **DATES,
            "participants": {"lc": 20, "leaders": 4},
        },
    )
    .gives(201)
    .has({"slug": "campo-{{run}}"})
    .saves(camp_id="id"),
    patch("Modifica", CAMP, {"status": "planning"}).has({"status": "planning"}),
    get("Elenco", f"{EVENTS}?status=planning").has({"items[0].id": number("camp_id")}),
    post("Aggiungi un membro", f"{CAMP}/members", {"email": "{{user_email}}", "role": "viewer"})
    .gives(201)
    .saves(camp_member_id="id"),
    patch("Cambia il ruolo", MEMBER, {"role": "collab"}).has({"role": "collab"}),
    get("Membri", f"{CAMP}/members").has({"length": 2, "[0].role": "owner"}),
    get("Suggerimenti", f"{CAMP}/suggest?fit=true&lat=46.2542&lon=10.5071").has(
        {"[0].distance_km": 0, "[0].total": 1032}
    ),
    post(
        "Aggiungi una candidata",
        f"{CAMP}/candidates",
        {"structure_slug": LODGING["slug"], "assigned_user_id": "{{leader_id}}"},
    )
    .gives(201)
    .has({"status": "to_contact", "assigned_user_name": "Capo branco"})
    .saves(camp_candidate_id="id"),
    post("Crea un contatto", f"{CAMP}/tasks", ORDER).gives(201).saves(camp_task_id="id"),
    patch("Aggiorna il contatto", TASK, {"status": "done", "outcome": "positive"}).has(
        {"outcome": "positive"}
    ),
    patch("Conferma la candidata", CANDIDATE, {"status": "confirmed"}).has({"status": "confirmed"}),
    get("Date occupate", f"{STRUCTURE}/busy").signed(NO_TOKEN).has({"[0]": DATES}),
    get("Dettaglio", f"{CAMP}?include=candidates,tasks").fills("candidates", "tasks"),
    get("Riepilogo", f"{CAMP}/summary").has({"status_counts.confirmed": 1, "has_conflicts": False}),
    get("Calendario", f"{CAMP}/ical").is_of_type("text/calendar").contains("LOCATION:Baita"),
    get("Prenotazioni (amministratore)", f"{STRUCTURE}/bookings")
    .signed("tenant_access_token")
    .has({"[0].start_date": DATES["start_date"]}),
    delete("Libera le date (amministratore)", f"{STRUCTURE}/bookings/{{{{camp_candidate_id}}}}")
    .signed("tenant_access_token")
    .gives(204),
    patch("Conferma di nuovo", CANDIDATE, {"status": "confirmed"}),
)

QUOTES = Folder(
    "Preventivi",
    post(
        "Calcola",
        "/api/v1/quotes/calc",
        {"event_id": number("camp_id"), **ORDER, "overrides": {"nights": 1}},
    ).has({"inputs.days": 2, "totals.total": 504}),
    post("Salva", f"{CAMP}/quotes", ORDER | {"scenario": "realistic"})
    .gives(201)
    .saves(quote_id="id"),
    get("Elenco", f"{CAMP}/quotes").has({"[0].total": 1032}),
    get("Confronta le candidate", f"{CAMP}/quotes/compare").has({"[0].cost_per_person": 43}),
    get("Dettaglio", QUOTE).has({"totals.deposit": 200, "scenarios.worst": 1135.2}),
    get("Esporta in Excel", f"{QUOTE}/export?format=xlsx").is_of_type("spreadsheetml"),
    get("Pagina da stampare", f"{QUOTE}/export?format=html").contains("1.032,00 €"),
)

DELETIONS = Folder(
    "Eliminazioni",
    delete("Struttura prenotata (409)", STRUCTURE).signed("lodgings_access_token").gives(409),
    delete("Contatto", TASK).gives(204),
    delete("Candidata", CANDIDATE).gives(204),
    delete("Membro", MEMBER).gives(204),
    delete("Evento", CAMP).gives(204),
    delete("Struttura", STRUCTURE).signed("lodgings_access_token").gives(204),
)

FOLDER = Folder(
    "Strutture e campi",
    ACCOUNTS,
    CATALOGUE,
    CAMPS,
    QUOTES,
    DELETIONS,
    about="Un operatore cura le strutture; un capo si registra e prepara un campo. "
    "Richiede `ALLOW_REGISTRATION=true`.",
    token="leader_access_token",
)
