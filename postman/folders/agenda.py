from postman.vocabulary import NO_TOKEN, Folder, get

AGENDA = "/agenda/{{tenant_slug}}/{{domain_slug}}"
OWNER = "tenant_id={{tenant_id}}&domain_id={{domain_id}}"

FOLDER = Folder(
    "Agenda",
    get("Pagina iniziale", "/").contains(AGENDA),
    get("Cerca una Pro Loco", "/?q=carate").contains(AGENDA),
    get("Logo", "/logos/{{tenant_slug}}/{{domain_slug}}").is_of_type("image/webp"),
    get("Invito scaduto", "/invitation?token=scaduto").contains("/admin/forgot-password/"),
    get("Prossimi eventi", f"{AGENDA}?lang=it").contains(f"{AGENDA}/"),
    get("Trova un evento", f"/api/e015/events?{OWNER}&period=all&format=json").saves(
        agenda_event_id="data[0].id"
    ),
    get("Un evento", AGENDA + "/{{agenda_event_id}}").contains("application/ld+json"),
    get("Agenda della federazione", "/agenda/{{tenant_slug}}?near=Monza").contains(f"{AGENDA}/"),
    get("Comuni suggeriti", "/agenda/towns.json?q=carate").contains("Carate Brianza (MB)"),
    get("Pagina di un contenuto", "/guide/{{tenant_slug}}/events/{{agenda_event_id}}").contains(
        "og:title"
    ),
    get("Robots", "/robots.txt").contains("/sitemap.xml"),
    get("Indice delle sitemap", "/sitemap.xml").contains("sitemapindex"),
    get("Indice di una federazione", "/sitemap.{{tenant_slug}}.xml").contains("sitemapindex"),
    get("Una sitemap", "/sitemap.{{tenant_slug}}.agendas.0.xml").contains(AGENDA),
    about="Pagine HTML aperte a tutti.",
    token=NO_TOKEN,
    settings={"domain_slug": "carate-brianza"},
)
