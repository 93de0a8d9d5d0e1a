import pytest
from graphql import get_introspection_query

from tests.haccp.kitchens import measure, refused, set_up, upload
from tests.world import Api


def ask(client, query, **variables):
    response = client.post("/api/graphql", {"query": query, "variables": variables})
    assert response.status_code == 200, response.content
    return response.json()


def test_a_query_follows_links_and_filters_within_the_company(tenant, kitchen, cook):
    other = set_up(tenant, "Altra")
    for company in (kitchen, other):
        measure(company.admin, company.fridge, 12)
    query = """query($type: String, $theirs: String) {
      company { name }
      conservationPoints(pointType: $type) {
        name department { staff { firstName } } readings { temperature nonConformity { status } }
      }
      temperatureReadings(conservationPointId: $theirs) { id }
    }"""
    assert ask(cook, query, type="fridge", theirs=other.fridge) == {
        "data": {
            "company": {"name": "Sagra del Risotto"},
            "conservationPoints": [
                {
                    "name": "Frigo",
                    "department": {"staff": [{"firstName": "Capo"}]},
                    "readings": [{"temperature": 12, "nonConformity": {"status": "open"}}],
                }
            ],
            "temperatureReadings": [],
        }
    }


def test_every_field_of_every_list_resolves(tenant, kitchen, cook):
    set_up(tenant, "Altrui")
    measure(cook, kitchen.fridge, 12)
    cook.create("/api/shopping-lists", name="Spesa", items=[{"name": "Riso"}])
    cook.get("/api/audit/logs")
    schema = ask(kitchen.admin, get_introspection_query())["data"]["__schema"]
    assert schema["mutationType"] is None
    fields = {each["name"]: each["fields"] for each in schema["types"]}

    def named(kind):
        return kind["name"] or named(kind["ofType"])

    for root in fields["Query"]:
        inner = fields[named(root["type"])]
        asked = " ".join(f["name"] + (" { id }" if fields[named(f["type"])] else "") for f in inner)
        answer = ask(kitchen.admin, f"{{ {root['name']} {{ {asked} }} }}")
        assert (answer.get("errors"), bool(answer["data"][root["name"]])) == (None, True)
        assert "Altrui" not in str(answer)


def test_it_has_the_permissions_of_the_rest_api(kitchen, cook):
    refused(Api().post("/api/graphql", {"query": "{ company { name } }"}), 401)
    answer = ask(cook, "{ auditLogs { id } securityEvents { id } tasks(limit: 1) { name } }")
    assert (answer["data"]["auditLogs"], answer["data"]["securityEvents"]) == (None, None)
    assert [error["extensions"]["code"] for error in answer["errors"]] == ["FORBIDDEN"] * 2
    assert len(answer["data"]["tasks"]) == 1
    assert kitchen.admin.read("/api/security/events")["totalCount"] == 1


DOUBLING = " ".join(f"fragment F{n} on Company {{ ...F{n + 1} ...F{n + 1} }}" for n in range(40))


@pytest.mark.parametrize(
    "query",
    [
        'mutation { deleteDepartment(id: "1") }',
        "subscription { company { name } }",
        "{ departments { " + "tasks { department { " * 3 + "id" + " } }" * 3 + " } }",
        "{ company { ...F0 } } fragment F40 on Company { name } " + DOUBLING,
        "{ company { ...Loop } } fragment Loop on Company { ...Loop }",
        "{ company { ...Missing } }",
        "{ company { " + "name " * 2000 + "} }",
        "{a" * 490 + "}" * 490,
        "{ tasks(limit: 0) { id } }",
        '{ tasks(departmentId: "7") { id } }',
        '{ products(lot: "\\u0000") { id } }',
        "fragment Alone on Company { id }",
        "{",
    ],
    ids=range(13),
)
def test_writes_excess_and_nonsense_are_refused(fresh, query, caplog):
    body = fresh.admin.post("/api/graphql", {"query": query}).json()
    assert body.get("errors") or body["details"]
    assert not any((body.get("data") or {}).values())
    assert "Traceback" not in caplog.text


def test_a_query_reads_a_bounded_number_of_records(kitchen):
    rows = (f"{1_750_000_000 + 60 * n},4" for n in range(2100))
    upload(kitchen.admin, kitchen.fridge, "\n".join(["timestamp,temperature", *rows]))
    query = "query($n: Int!) { temperatureReadings(limit: $n) { id } }"
    assert len(ask(kitchen.admin, query, n=1500)["data"]["temperatureReadings"]) == 1500
    assert "2000" in ask(kitchen.admin, query, n=10**9)["errors"][0]["message"]
