from catalog.models import Event
from tests.isolation.samples import ABROAD, NORTH, STEM, Sample, everyone, own

#: The other tenant has a domain with this slug too.
OUR_NORTH = {"tenant": "b", "domain": "north"}
SEARCHES = ({"q": STEM}, {"lang": "en", "page": 1})


def samples(route):
    query = {"from": "2026-10-01"}
    match route.path:
        case "/":  # It lists the default tenant's agendas.
            return [Sample(everyone(ABROAD), shows="/agenda/a/north")]
        case "/agenda/{tenant}/{domain}":
            return [Sample(everyone(NORTH), OUR_NORTH, query=query, variants=SEARCHES)]
        case "/agenda/{tenant}/{domain}/{pk}":
            return [Sample(everyone(NORTH), OUR_NORTH | {"pk": own(Event)}, query=query)]
    return None
