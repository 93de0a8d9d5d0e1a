from typing import Any

from postman.vocabulary import NO_TOKEN, Folder, Request, delete, get, patch, post, put

DEPARTMENT, MEMBER = "/api/departments/{{kitchen_bar_id}}", "/api/staff/{{kitchen_member_id}}"
POINT, TASK = "/api/conservation-points/{{kitchen_point_id}}", "/api/tasks/{{kitchen_task_id}}"
READING = "/api/temperature-readings/{{kitchen_reading_id}}"
FAULT = "/api/non-conformities/{{kitchen_fault_id}}"
CATEGORY = "/api/product-categories/{{kitchen_category_id}}"
PRODUCT, LIST = "/api/products/{{kitchen_product_id}}", "/api/shopping-lists/{{kitchen_list_id}}"
MENU, CALENDAR = "/api/menus/{{kitchen_menu_id}}", "/api/calendars/{{kitchen_calendar_id}}"

DAYS = {"startDate": "2099-06-05", "endDate": "2099-06-07"}
DISH = {"name": {"it": "Risotto"}, "price": 9, "productIds": ["{{kitchen_lot_id}}"]}
CSRF = {"csrfToken": "{{kitchen_csrf}}"}
NAMES = {"firstName": "Prima", "lastName": "Titolare"}
OWNER = {"email": "cucina-{{run}}@example.org", "password": "risotto e luganega 1"}
COMPANY = {"name": "Sagra {{run}}", "address": "Piazza Italia 1", "businessType": "sagra"}
HERE = {"departmentId": "{{kitchen_department_id}}"}
COOK = {"role": "dipendente", "categories": ["Cuochi"], **HERE}
PERSON = {"firstName": "Capo", "lastName": "Cuoco", "haccpExpiry": "2099-12-31", **COOK}
FRIDGE = {"pointType": "fridge", "targetTemperature": 3, "categories": ["fresh_meat"], **HERE}
MEAT = {"id": "carni", "name": "Carni", "color": "#a3231b"}
YEAR = {"fiscalYearStart": "2025-01-01", "fiscalYearEnd": "2099-12-31", "openWeekdays": [5, 6, 0]}
STEPS: dict[str, Any] = {
    "businessInfo": COMPANY,
    "departments": {"departments": [{"name": "Cucina", "isActive": True}]},
    "staff": {"staff": [PERSON | {"email": "cuoco-{{run}}@example.org"}]},
    "conservation": {"points": [FRIDGE | {"name": "Frigo carni", "isActive": True}]},
    "tasks": {"genericTasks": [{"name": "Pulizia dei piani", "frequency": "daily", **COOK}]},
    "inventory": {
        "categories": [MEAT],
        "products": [{"name": "Luganega", "categoryId": "carni", "unit": "kg", **HERE}],
    },
    "calendar": YEAR | {"businessHours": {"6": [{"open": "18:00", "close": "01:00"}]}},
}


def step(number: int, name: str) -> Request:
    body = list(STEPS.values())[number - 1]
    return post(f"Passo {number}: {name}", f"/onboarding/step/{number}", body).has(
        {"canProceed": True}
    )


def edits(url: str, key: str, field: str) -> list[Request]:
    """Read one record, and change a text in it with each method."""
    return [
        get("Dettaglio", url).fills(f"{key}.id"),
        put("Modifica (PUT)", url, {field: "Prima"}).has({f"{key}.{field}": "Prima"}),
        patch("Modifica", url, {field: "Dopo"}).has({f"{key}.{field}": "Dopo"}),
    ]


ACCOUNTS = Folder(
    "Accesso",
    get("Token CSRF", "/auth/csrf").saves(kitchen_csrf="csrfToken"),
    get("Vocabolari", "/api/vocabularies").has({"allergens.length": 14}),
    post(
        "Registrazione",
        "/auth/register",
        OWNER | NAMES | CSRF | {"companyName": COMPANY["name"], "businessType": "sagra"},
    )
    .gives(201)
    .has({"nextStep": 1})
    .saves(kitchen_company_id="company.id"),
    post("Login sbagliato (401)", "/auth/login", OWNER | CSRF | {"password": "sbagliata"})
    .gives(401)
    .has({"error": "INVALID_CREDENTIALS"}),
    post("Login", "/auth/login", OWNER | CSRF)
    .has({"onboardingRequired": True})
    .saves(kitchen_token="session.accessToken", kitchen_refresh="session.refreshToken"),
    post(
        "Rinnovo (percorso condiviso)",
        "/api/v1/auth/refresh",
        {"refreshToken": "{{kitchen_refresh}}"},
    ).fills("accessToken"),
    post("Rinnovo", "/auth/refresh", {"refreshToken": "{{kitchen_refresh}}"}).fills("accessToken"),
    get("Sessione", "/auth/session").signed("kitchen_token").has({"valid": True}),
    post("Cambia azienda", "/auth/switch-company", {"companyId": "{{kitchen_company_id}}"})
    .signed("kitchen_token")
    .has({"role": "admin"}),
    post("Nuovo link di conferma", "/auth/send-verification")
    .signed("kitchen_token")
    .fills("message"),
    post("Conferma con un token sbagliato (400)", "/auth/verify-email", {"token": "sbagliato"})
    .gives(400)
    .fills("details.token"),
    post("Password dimenticata", "/auth/forgot-password", CSRF | {"email": OWNER["email"]}).fills(
        "resetTokenExpiry"
    ),
    post(
        "Reset con un token sbagliato (400)",
        "/auth/reset-password",
        CSRF | {"token": "sbagliato", "password": "una nuova password 2"},
    )
    .gives(400)
    .fills("details.token"),
    token=NO_TOKEN,
)

ONBOARDING = Folder(
    "Onboarding",
    get("Avanzamento", "/onboarding/progress").has({"currentStep": 1}),
    step(1, "azienda"),
    step(2, "reparti").saves(kitchen_department_id="departments[0].id"),
    step(3, "personale").saves(kitchen_invite="inviteTokens[0].token"),
    step(4, "punti di conservazione"),
    step(5, "attività"),
    step(6, "prodotti"),
    step(7, "calendario").has({"onboardingComplete": True}),
    post("Tutto in una chiamata", "/onboarding/complete", {"allStepsData": STEPS}).has(
        {"summary.staff": 2, "summary.products": 1}
    ),
    get("Impostazioni", "/api/company").has({"businessInfo.name": COMPANY["name"]}),
)

DEPARTMENTS = Folder(
    "Reparti",
    post("Crea", "/api/departments", {"name": "Bar"})
    .gives(201)
    .saves(kitchen_bar_id="department.id"),
    get("Elenco", "/api/departments?includeStaff=true&order=desc").has(
        {"departments[0].staff.length": 1}
    ),
    *edits(DEPARTMENT, "department", "description"),
    delete("Elimina", DEPARTMENT).has({"affectedStaff": 0}),
)

STAFF = Folder(
    "Personale",
    post(
        "Accetta un invito",
        "/auth/invite/accept",
        NAMES | CSRF | {"token": "{{kitchen_invite}}", "password": OWNER["password"]},
    )
    .signed(NO_TOKEN)
    .has({"role": "dipendente"}),
    post("Invita", "/api/staff/invite", PERSON | {"email": "aiuto-{{run}}@example.org"})
    .gives(201)
    .saves(kitchen_member_id="member.id"),
    post("Invita di nuovo", f"{MEMBER}/reinvite").gives(201).fills("inviteToken"),
    get("Elenco", "/api/staff?role=dipendente&category=Cuochi").has({"totalCount": 2}),
    *edits(MEMBER, "member", "notes"),
    delete("Elimina", MEMBER).has({"deactivated": False}),
)

POINTS = Folder(
    "Punti di conservazione",
    post("Crea", "/api/conservation-points", FRIDGE | {"name": "Frigo di scorta"})
    .gives(201)
    .saves(kitchen_point_id="point.id"),
    get("Elenco", "/api/conservation-points?pointType=fridge").has({"totalCount": 2}),
    *edits(POINT, "point", "name"),
)

READINGS = Folder(
    "Temperature e non conformità",
    post(
        "Registra",
        "/api/temperature-readings",
        {"conservationPointId": "{{kitchen_point_id}}", "temperature": 19},
    )
    .gives(201)
    .has({"reading.status": "critical"})
    .saves(kitchen_reading_id="reading.id", kitchen_fault_id="reading.nonConformityId"),
    post(
        "Rettifica", f"{READING}/correct", {"temperature": 9, "reason": "Errore di battitura"}
    ).has({"reading.corrections[0].previousTemperature": 19}),
    get("Dettaglio", READING).has({"reading.temperature": 9}),
    post("Importa da un data logger", f"{POINT}/readings/import")
    .uploads("logger.csv", "Data;Ora;Temperatura\n20/06/2025;13:00;3,5\n")
    .has({"created": 1}),
    get("Elenco", "/api/temperature-readings?status=compliant").has({"totalCount": 1}),
    get("Non conformità aperte", "/api/non-conformities?resolved=false").has({"totalCount": 1}),
    get("Non conformità", FAULT).has({"nonConformity.worstTemperature": 9}),
    post("Azione correttiva", f"{FAULT}/resolve", {"correctiveAction": "Porta richiusa"}),
    post("Respingi", f"{FAULT}/reject", {"reason": "E la merce?"}).has(
        {"nonConformity.resolved": False}
    ),
    post("Altra azione correttiva", f"{FAULT}/resolve", {"correctiveAction": "Merce smaltita"}),
    post("Approva", f"{FAULT}/approve").has({"nonConformity.status": "approved"}),
    delete("Disattiva il punto", POINT).has({"deactivated": True}),
)

TASKS = Folder(
    "Attività",
    post("Crea", "/api/tasks", {"name": "Pulizia della cappa", "frequency": "weekly", **COOK})
    .gives(201)
    .saves(kitchen_task_id="task.id"),
    get("Elenco", "/api/tasks?frequency=weekly").has({"totalCount": 1}),
    *edits(TASK, "task", "description"),
    post("Salta", f"{TASK}/skip", {"reason": "Manca il detergente"}).has(
        {"task.lastOutcome": "skipped"}
    ),
    post("Completa", f"{TASK}/complete").has({"task.lastOutcome": "completed"}),
    get("Storico", "/api/task-completions?taskId={{kitchen_task_id}}").has({"totalCount": 2}),
    delete("Disattiva", TASK).has({"deactivated": True}),
)

PRODUCTS = Folder(
    "Prodotti",
    post("Crea una categoria", "/api/product-categories", {"name": "Latticini", "color": "#f5e6a8"})
    .gives(201)
    .saves(kitchen_category_id="category.id"),
    get("Categorie", "/api/product-categories").has({"totalCount": 2}),
    Folder("Categoria", *edits(CATEGORY, "category", "description")),
    post(
        "Crea",
        "/api/products",
        {"name": "Grana", "categoryId": "{{kitchen_category_id}}", "unit": "kg", **HERE}
        | {"lot": "GR-1180", "allergens": ["milk", "eggs"], "expiryDate": "2099-12-31"},
    )
    .gives(201)
    .saves(kitchen_product_id="product.id"),
    get("Cerca un lotto", "/api/products?lot=gr-1180").has({"products[0].name": "Grana"}),
    *edits(PRODUCT, "product", "supplier"),
    delete("Elimina", PRODUCT),
    delete("Elimina la categoria", CATEGORY),
)

MENUS = Folder(
    "Menù e richiami",
    get("Lotti", "/api/products").saves(kitchen_lot_id="products[0].id"),
    post("Crea", "/api/menus", {"name": {"it": "Cena", "en": "Dinner"}, "dishes": [DISH], **DAYS})
    .gives(201)
    .saves(kitchen_menu_id="menu.id", kitchen_menu_key="menu.key"),
    patch("Pubblica senza conferma (400)", MENU, {"isPublished": True}).gives(400),
    put(
        "Dichiara gli allergeni e pubblica",
        MENU,
        {"dishes": [DISH | {"declaredAllergens": ["milk"]}], "isPublished": True},
    ).has({"menu.dishes[0].allergens[0]": "milk"}),
    get("Elenco", "/api/menus").has({"totalCount": 1}),
    get("Dettaglio", MENU).has({"menu.isPublished": True}),
    get("Pagina pubblica", "/menu/{{kitchen_menu_key}}").signed(NO_TOKEN).contains("Risotto"),
    get("Avviso", "/menu/{{kitchen_menu_key}}/avviso").signed(NO_TOKEN).contains("Risotto"),
    get("Richiamo", "/api/recalls?name=luganega").has({"lots[0].dishes[0].name.it": "Risotto"}),
    delete("Elimina", MENU),
)

CALENDARS = Folder(
    "Calendario e rettifiche",
    post(
        "Aggiungi una sagra",
        "/api/calendars",
        {"fiscalYearStart": "2024-06-07", "fiscalYearEnd": "2024-06-09", "openWeekdays": [5, 6]},
    )
    .gives(201)
    .saves(kitchen_calendar_id="calendar.id"),
    get("Elenco", "/api/calendars").has({"totalCount": 2}),
    get("Dettaglio", CALENDAR).fills("calendar.id"),
    put("Modifica (PUT)", CALENDAR, {"openWeekdays": [5]}).has({"calendar.openWeekdays[0]": 5}),
    patch("Modifica", CALENDAR, {"openWeekdays": [6]}).has({"calendar.openWeekdays[0]": 6}),
    post(
        "Rettifica il passato",
        "/api/amendments",
        {"startDate": "2024-06-07", "endDate": "2024-06-09", "reason": "Sagra dimenticata"},
    )
    .gives(201)
    .has({"amendment.checksDueBefore": 0})
    .saves(kitchen_amendment_id="amendment.id"),
    get("Rettifiche", "/api/amendments").has({"totalCount": 1}),
    get("Rettifica", "/api/amendments/{{kitchen_amendment_id}}").fills("amendment.reason"),
    delete("Elimina", CALENDAR),
)

SHOPPING = Folder(
    "Liste della spesa",
    post("Crea", "/api/shopping-lists", {"name": "Sabato", "items": [{"id": "1", "name": "Riso"}]})
    .gives(201)
    .saves(kitchen_list_id="list.id"),
    get("Elenco", "/api/shopping-lists").has({"totalCount": 1}),
    *edits(LIST, "list", "notes"),
    post("Spunta una voce", f"{LIST}/check", {"itemId": "1"}).has(
        {"list.items[0].isChecked": True}
    ),
    delete("Elimina", LIST),
)

OVERSIGHT = Folder(
    "Controllo",
    get("Eventi di sicurezza", "/api/security/events?type=LOGIN_FAILURE")
    .has({"threatLevel": "LOW"})
    .saves(kitchen_event_id="events[0].id"),
    post(
        "Risolvi un evento",
        "/api/security/events/{{kitchen_event_id}}/resolve",
        {"resolution": "Password digitata male"},
    ).has({"event.resolved": True}),
    get("Log di audit", "/api/audit/logs?action=APPROVE").has({"summary.totalActions": 1}),
    get("Conformità", "/api/audit/compliance").has({"report.compliance.status": "NON_COMPLIANT"}),
    get("Registro da stampare", "/api/audit/register").contains("Merce smaltita"),
    get("Registro in Excel", "/api/audit/register?format=xlsx").is_of_type("spreadsheetml"),
    post("GraphQL", "/api/graphql", {"query": "{ departments { name staff { email } } }"}).has(
        {"data.departments[0].name": "Cucina"}
    ),
    post("Logout ovunque", "/auth/logout", CSRF | {"logoutAll": True}).has(
        {"loggedOutSessions": 2}
    ),
)

FOLDER = Folder(
    "HACCP",
    *(ACCOUNTS, ONBOARDING, DEPARTMENTS, STAFF, POINTS, READINGS, TASKS, PRODUCTS, SHOPPING),
    *(MENUS, CALENDARS, OVERSIGHT),
    about="Registra una nuova azienda, la configura e ne tiene i registri. Va eseguita in ordine.",
    token="kitchen_token",
)
