"""Schemathesis loads this: it gives each call the ids of rows that exist, and notes the answer."""

import os
import re
from pathlib import Path
from typing import Any

import requests
import schemathesis

#: Where the ids are listed, for a path or a body's key that does not say so itself.
LISTS = {
    "/api/v1/quotes": "/api/v1/events/1/quotes",
    "/api/v1/structures/by-slug": "/api/v1/structures",
    "structure": "/api/v1/structures",
    "domain": "/api/domains",
    "parent": "/api/events",
    "child": "/api/events",
    "category": "/api/product-categories",
}
_ID_KEY = re.compile(r"([a-zA-Z_]+?)(?:_id|Id)(s?)")


def _get(path: str) -> Any:
    headers = {"Authorization": f"Bearer {os.environ['DRILL_TOKEN']}", "X-Tenant-Id": "1"}
    url = os.environ["DRILL_URL"] + path
    answer = requests.get(url, headers=headers | {"X-Domain-Id": "1"}, timeout=60)
    return answer.json() if answer.ok and "json" in answer.headers["Content-Type"] else []


def _rows(path: str) -> list[dict[str, Any]]:
    above, _, name = path.rpartition("/")
    if name in ("candidates", "tasks") and "/v1/" in above:
        return (_get(f"{above}?include={name}") or {}).get(name, [])
    page = _get(LISTS.get(path, path))
    lists = [page] if isinstance(page, list) else [page.get("points"), *page.values()]
    found = (
        each for each in lists if isinstance(each, list) and each and isinstance(each[0], dict)
    )
    return [row for row in next(found, []) if "id" in row]


def _with_real_ids(body: dict[str, Any]) -> None:
    for key, value in list(body.items()):
        if value and (named := _ID_KEY.fullmatch(key)):
            kind = re.sub("[A-Z_]", lambda mark: f"-{mark[0].lower()}".rstrip("_"), named[1])
            plural = re.sub("y$", "ie", kind) + ("es" if kind.endswith("s") else "s")
            if rows := _rows(LISTS.get(kind, f"/api/{plural}")):
                body[key] = [rows[0]["id"]] if named[2] else rows[0]["id"]


@schemathesis.hook
def before_call(context: Any, case: Any, kwargs: Any) -> None:
    path = case.path
    while found := re.match(r"(.*?)/\{(\w+)\}", path):
        above, name = found.groups()
        # A deletion takes the last, so that the first, which the others use, outlives it.
        is_deleted = case.method.upper() == "DELETE" and found.end() == len(path)
        if not (rows := _rows(above)):
            break
        case.path_parameters[name] = rows[-is_deleted]["slug" if name == "slug" else "id"]
        path = f"{above}/{case.path_parameters[name]}{path[found.end() :]}"
    if isinstance(case.body, dict):
        _with_real_ids(case.body)


@schemathesis.hook
def after_call(context: Any, case: Any, response: Any) -> None:
    with Path("statuses.txt").open("a") as statuses:
        print(response.status_code, case.method, case.path, file=statuses)
