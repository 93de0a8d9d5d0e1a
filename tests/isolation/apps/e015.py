from tests.isolation.apps.catalog import TEXTLESS
from tests.isolation.apps.public_api import formats, published_searches
from tests.isolation.samples import (
    DOMAIN,
    HOLDS_NO_ROWS,
    NORTH,
    OUR_DOMAIN,
    OUR_TENANT,
    OURS,
    Sample,
    everyone,
)


def samples(route):
    if route.path == "/api/e015/schema.xsd":
        return HOLDS_NO_ROWS
    if route.action != "list":
        return None
    resource = route.view.resource
    shows, tenant = TEXTLESS.get(resource.model), {"tenant_id": OUR_TENANT, "period": "all"}
    # The XML of an address, a position or a schedule leaves out its label or name.
    by_format = [each for each in formats(route) if each["format"] != "xml"]
    as_json = tenant | {"format": "json"}
    return [
        Sample(everyone(*OURS), query=as_json, variants=({"domain_id": DOMAIN},), shows=shows),
        Sample(
            everyone(NORTH),
            query=as_json | {"domain_id": OUR_DOMAIN},
            variants=(*by_format, *published_searches(resource)),
            shows=shows,
        ),
        Sample(
            everyone(NORTH),
            query=tenant | {"domain_id": OUR_DOMAIN, "format": "xml"},
            shows=None if resource.is_content else "<Id>",
        ),
    ]
