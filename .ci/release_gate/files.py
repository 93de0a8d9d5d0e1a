"""A release's content archive and exported sheets must give the same content in later ones."""

import re

from release_gate.answers import rows
from release_gate.client import Clients
from release_gate.compare import Value

SHEETS = ("venues", "events", "stores", "restaurants", "accommodations", "routes")
CONTENT = (*SHEETS, "itineraries", "sales-promotions", "media-resources", "tags", "categories")
#: What a record gets anew when it is loaded elsewhere.
RENEWED = re.compile(r"(^|_)ids?$|^(created_at|updated_at|unpli_ref)$")
STRUCTURES = "v1/structures"


def content(clients: Clients, who: str) -> dict[str, Value]:
    return {
        name: _portable(clients.get(who, f"/api/{name}?per_page=100&sort=id")["data"])
        for name in CONTENT
    }


def export_sheets(clients: Clients, domain_id: int = 2) -> dict[str, bytes]:
    """A domain's sheets and the lodgings', by their file names."""
    return {
        f"{name}.{kind}": clients.call(
            "admin",
            "GET",
            f"/api/{name}/export?format={kind}",
            headers={"X-Domain-Id": str(domain_id)},
        ).content
        for name in (*SHEETS, STRUCTURES)
        for kind in ("csv", "xlsx")
    }


def sheet_rows(sheets: dict[str, bytes]) -> dict[str, Value]:
    return {name: _portable(rows(file)) for name, file in sheets.items() if name.endswith(".csv")}


def reimport(clients: Clients, sheets: dict[str, bytes]) -> list[str]:
    """Imported where it came from, a sheet changes nothing."""
    problems = []
    for name, file in sheets.items():
        report = _import(clients, name, file, domain_id=2)
        if not report["unchanged"] or any(report[key] for key in ("created", "updated", "errors")):
            problems.append(f"{name}: {report}")
    return problems


def copy_to_new_domain(clients: Clients, sheets: dict[str, bytes], kind: str) -> dict[str, Value]:
    """Import the sheets of one format into an empty domain, and give the rows that it exports."""
    domain = clients.post("superadmin", "/api/admin/tenants/1/domains", name=kind, slug=kind)["id"]
    for name in SHEETS:
        _import(clients, f"{name}.{kind}", sheets[f"{name}.{kind}"], domain)
    return sheet_rows(export_sheets(clients, domain))


def _import(clients: Clients, name: str, file: bytes, domain_id: int) -> dict[str, Value]:
    path, domain = f"/api/{name.partition('.')[0]}/import", {"X-Domain-Id": str(domain_id)}
    return clients.call("admin", "POST", path, files={"file": (name, file)}, headers=domain).json()


def _portable(value: Value) -> Value:
    if isinstance(value, dict):
        return {key: _portable(each) for key, each in value.items() if not RENEWED.search(key)}
    if isinstance(value, list):
        return [_portable(each) for each in value]
    if isinstance(value, str):
        return re.sub(r"/media/[\da-f-]{32,36}", "/media/KEY", value)
    return value
