"""Reading a feed as a harvester does: parsed, and checked against the published XSD."""

from functools import cache

from lxml import etree

from tests.world import Api

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


@cache
def schema(profile=""):
    return etree.XMLSchema(
        etree.fromstring(Api().get("/api/e015/schema.xsd", {"profile": profile}).content)
    )


def read_feed(resource, tenant, **params):
    response = Api().get(f"/api/e015/{resource}", {"tenant_id": tenant.pk, **params})
    assert response.status_code == 200, response.getvalue()
    root = etree.fromstring(response.getvalue())
    schema(params.get("profile", "")).assertValid(root)
    return root
