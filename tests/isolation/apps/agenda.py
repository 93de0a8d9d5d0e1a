from agenda.owners import KINDS
from catalog.resources import BY_NAME
from tests.isolation.samples import ABROAD, HOLDS_NO_ROWS, NORTH, OURS, STEM, Sample, everyone, own

#: The other tenant has a domain with this slug too.
OUR_NORTH = {"tenant": "b", "domain": "north"}
OUR_TENANT = {"tenant": "b"}
FROM = {"from": "2026-10-01"}
SEARCHES = (
    *({"q": STEM}, {"lang": "en", "page": 1}, {"to": "2027-12-31"}),
    *({"lat": 45.67, "lon": 9.24}, {"near": "Carate Brianza"}),
    *({"province": "CO"}, {"region": "Lombardia"}),
    *({"view": "map"}, {"view": "print"}, {"format": "ics"}, {"format": "atom"}),
)
AN_EVENT = ({"view": "print"}, {"format": "ics"})
VARIANTS = {"events": AN_EVENT, "routes": ({"format": "gpx"},), "itineraries": ({"format": "gpx"},)}


def one_of(kind):
    return {"kind": kind, "pk": own(BY_NAME[kind].model)}


def samples(route):
    match route.path:
        case "/agenda/{tenant}":
            return [Sample(everyone(*OURS), OUR_TENANT, query=FROM, variants=SEARCHES)]
        case "/agenda/{tenant}/{domain}":
            return [Sample(everyone(NORTH), OUR_NORTH, query=FROM, variants=SEARCHES)]
        case "/agenda/{tenant}/{domain}/{pk}":
            path = OUR_NORTH | one_of("events")
            return [Sample(everyone(NORTH), path, query=FROM, variants=AN_EVENT)]
        case "/guide/{tenant}/{kind}/{pk}":
            return [
                Sample(everyone(*OURS), OUR_TENANT | one_of(kind), variants=VARIANTS.get(kind, ()))
                for kind in KINDS
            ]
        case "/agenda/towns.json" | "/robots.txt":
            return HOLDS_NO_ROWS
        case "/sitemap.xml":  # The default tenant's.
            return [Sample(everyone(ABROAD), shows="/sitemap.a.events.0.xml")]
        case "/sitemap.{tenant}.xml":
            return [Sample(everyone(*OURS), OUR_TENANT, shows="/sitemap.b.events.0.xml")]
        case "/sitemap.{tenant}.{kind}.{number}.xml":
            shown = {kind: f"/guide/b/{kind}/" for kind in KINDS}
            shown |= dict.fromkeys(("agendas", "events"), "/agenda/b/north")
            return [
                Sample(everyone(*OURS), OUR_TENANT | {"kind": kind, "number": 0}, shows=path)
                for kind, path in shown.items()
            ]
    return None
