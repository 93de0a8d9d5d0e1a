from catalog.models import Event
from tests.isolation.apps.catalog import NEARBY, searches
from tests.isolation.samples import PARTNERS, STEM, Sample, own

JSON_AND_XML = ({"format": "json"}, {"format": "xml"})


def formats(route):
    return [{"format": each.name} for each in route.view().offered_formats()]


def published_searches(resource):
    by_term = [{"tags": STEM}, {"categories": STEM}, NEARBY | {"sort": "distance"}]
    by_date = [{"sort": "next_date", "lang": "en", "status": "postponed", "per_page": 1}]
    return searches(resource) + (by_term + by_date if resource.is_content else [])


def samples(route):
    match route.action or route.path.removeprefix("/api/public/"):
        case "list":
            variants = (*formats(route), *published_searches(route.view.resource))
            return [Sample(PARTNERS, variants=variants)]
        case "retrieve":
            path = {"pk": own(route.view.resource.model)}
            return [Sample(PARTNERS, path, variants=formats(route))]
        case "events/{pk}/dates":
            return [Sample(PARTNERS, {"pk": own(Event)}, variants=JSON_AND_XML, shows="2026-10-18")]
        case "search/tags":
            return [Sample(PARTNERS, query={"tag": STEM}, variants=JSON_AND_XML)]
        case "changes":
            return [Sample(PARTNERS, variants=JSON_AND_XML, shows="upsert")]
    return None
