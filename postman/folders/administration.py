from postman.vocabulary import Folder, delete, get, number, patch, post, put

TENANT = "/api/admin/tenants/{{new_tenant_id}}"
DOMAIN = TENANT + "/domains/{{new_domain_id}}"

FOLDER = Folder(
    "Tenant & Amministrazione",
    get("Lista tenant (superadmin)", "/api/admin/tenants?slug={{tenant_slug}}")
    .check("conta i domini", "pm.expect(body.data[0].domains_count).to.be.above(0)")
    .saves(tenant_id="data[0].id", tenant_name="data[0].name"),
    get("Domini tenant (superadmin)", "/api/admin/tenants/{{tenant_id}}/domains")
    .has({"data[0].tenant_id": number("tenant_id")})
    .saves(domain_id="data[0].id"),
    Folder(
        "Tenant corrente",
        get("Dettagli tenant", "/api/tenant").has({"id": number("tenant_id")}),
        *(
            send(name, "/api/tenant", {"name": "{{tenant_name}}"}).has({"name": "{{tenant_name}}"})
            for send, name in ((put, "Aggiorna tenant"), (patch, "Aggiorna tenant (PATCH)"))
        ),
        get("Domini del tenant corrente", "/api/domains").fills("data"),
        token="tenant_access_token",
        headers={"X-Tenant-Id": "{{tenant_id}}"},
    ),
    Folder(
        "Un nuovo tenant",
        post("Crea tenant (superadmin)", "/api/admin/tenants", {"name": "Prova {{run}}"})
        .gives(201)
        .saves(new_tenant_id="id"),
        get("Dettaglio tenant (superadmin)", TENANT).has({"domains_count": 0}),
        put("Aggiorna tenant (superadmin)", TENANT, {"name": "Comitato di prova"}).has(
            {"name": "Comitato di prova"}
        ),
        post("Crea dominio", TENANT + "/domains", {"name": "Pro Loco Verano"})
        .gives(201)
        .has({"slug": "pro-loco-verano"})
        .saves(new_domain_id="id"),
        get("Dettaglio dominio", DOMAIN).has({"tenant_id": number("new_tenant_id")}),
        put("Aggiorna dominio", DOMAIN, {"slug": "verano"}).has({"slug": "verano"}),
        patch("Profilo del dominio", DOMAIN, {"city": "Verano Brianza"}).has({"province": "MB"}),
        patch("Disattiva dominio", DOMAIN, {"is_active": False}).has({"is_active": False}),
        delete("Elimina dominio", DOMAIN).gives(204),
        patch("Disattiva tenant (superadmin)", TENANT, {"is_active": False}).has(
            {"is_active": False}
        ),
        about="Un tenant non si elimina: quello di prova resta, vuoto e disattivato.",
    ),
    about="Richiede **Auth → Login - Superadmin**.",
    token="superadmin_access_token",
    settings={"tenant_slug": "unpli"},
)
