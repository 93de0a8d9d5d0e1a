"""The words that folders are written in.

    post("Crea tag", "/api/tags", {"name": "storia {{run}}"}).gives(201).saves(tag_id="id")

A *place* in a JSON answer is the JavaScript that follows `body.`, such as `data[0].id`.
"""

import json
import re
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

Json = dict[str, Any]

BOUNDARY = "unpli-upload"
#: As a token: send none.
NO_TOKEN = ""


def number(variable: str) -> str:
    """A variable that goes into JSON with no quotes."""
    return f"<number {variable}>"


def _json(value: Any, indent: int | None = None) -> str:
    text = json.dumps(value, ensure_ascii=False, indent=indent)
    return re.sub(r'"<number (\w+)>"', r"{{\1}}", text)


def _at(place: str) -> str:
    return f"body{place}" if place[:1] in ("", "[") else f"body.{place}"


def _auth(token: str | None) -> Json:
    if token is None:
        return {}
    bearer = [{"key": "token", "value": f"{{{{{token}}}}}", "type": "string"}]
    return {"auth": {"type": "bearer", "bearer": bearer} if token else {"type": "noauth"}}


def _test(title: str, javascript: str) -> str:
    return f"pm.test({_json(title)}, () => {{ {javascript}; }});"


def script(moment: str, lines: list[str]) -> Json:
    return {"listen": moment, "script": {"type": "text/javascript", "exec": lines}}


@dataclass
class Request:
    """It must answer 200, unless `gives` says otherwise."""

    method: str
    name: str
    url: str
    body: Any = None
    statuses: tuple[int, ...] = (200,)
    token: str | None = None
    headers: dict[str, str] = field(default_factory=dict)
    checks: list[str] = field(default_factory=list)
    saved: dict[str, str] = field(default_factory=dict)
    preparation: list[str] = field(default_factory=list)

    def signed(self, token: str) -> Self:
        """Send the variable `token` as the bearer, instead of the folder's."""
        self.token = token
        return self

    def sends(self, headers: dict[str, str]) -> Self:
        self.headers |= headers
        return self

    def uploads(self, filename: str, content: str, **fields: str) -> Self:
        """A multipart form with a text `file`. It is inline, so the collection needs no files."""
        parts = [(f'"{name}"', value) for name, value in fields.items()]
        parts.append((f'"file"; filename="{filename}"', content))
        self.body = "".join(
            f"--{BOUNDARY}\r\nContent-Disposition: form-data; name={name}\r\n\r\n{value}\r\n"
            for name, value in parts
        )
        self.body += f"--{BOUNDARY}--\r\n"
        return self.sends({"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"})

    def prepares(self, *javascript: str) -> Self:
        """Run these lines before sending."""
        self.preparation += javascript
        return self

    def gives(self, *statuses: int) -> Self:
        self.statuses = statuses
        return self

    def has(self, values: Json) -> Self:
        """Each place holds its value, which may have variables in it."""
        for place, value in values.items():
            expected = _json(value)
            if "{{" in expected:
                expected = f"JSON.parse(pm.variables.replaceIn({_json(expected)}))"
            self.check(f"{place} = {_json(value)}", f"pm.expect({_at(place)}).to.eql({expected})")
        return self

    def fills(self, *places: str) -> Self:
        """Each place holds a text, a list or an object that is not empty."""
        for place in places:
            self.check(f"{place} presente", f"pm.expect({_at(place)}).not.to.be.empty")
        return self

    def contains(self, text: str) -> Self:
        """For an answer that is not JSON."""
        found = f"pm.expect(pm.response.text()).to.include(pm.variables.replaceIn({_json(text)}))"
        return self.check(f"contiene {text}", found)

    def is_of_type(self, media_type: str) -> Self:
        header = 'pm.response.headers.get("Content-Type")'
        return self.check(f"è {media_type}", f"pm.expect({header}).to.include({_json(media_type)})")

    def check(self, title: str, javascript: str) -> Self:
        """Any other assertion. `body` is the parsed answer."""
        self.checks.append(_test(title, javascript))
        return self

    def saves(self, **places: str) -> Self:
        """Keep each place's value in a variable, if the request succeeds."""
        self.saved |= places
        return self

    def variables(self) -> list[str]:
        return list(self.saved)

    def item(self, headers: dict[str, str]) -> Json:
        request: Json = {"method": self.method, "url": "{{base_url}}" + self.url}
        if self.body is not None:
            is_text = isinstance(self.body, str)
            request["body"] = {"mode": "raw", "raw": self.body if is_text else _json(self.body, 2)}
            headers = {"Content-Type": "application/json"} | headers
        request["header"] = [{"key": k, "value": v} for k, v in (headers | self.headers).items()]
        events = [script("prerequest", self.preparation)] if self.preparation else []
        events.append(script("test", self._test_lines()))
        return {"name": self.name, "request": request | _auth(self.token), "event": events}

    def _test_lines(self) -> list[str]:
        status = f"pm.expect(pm.response.code).to.be.oneOf({list(self.statuses)})"
        lines = [_test(f"risponde {' o '.join(map(str, self.statuses))}", status), *self.checks]
        for name, place in self.saved.items():
            # An environment's variable would hide the collection's.
            store = f'(pm.environment.has("{name}") ? pm.environment : pm.collectionVariables)'
            lines.append(f'if (pm.response.code < 300) {store}.set("{name}", {_at(place)});')
        if any(re.search(r"\bbody\b", line) for line in lines):
            lines.insert(1, "const body = pm.response.json();")
        return ['if (pm.variables.get("repeats")) return;', *lines]


get, post, put, patch, delete = (
    partial(Request, method) for method in ("GET", "POST", "PUT", "PATCH", "DELETE")
)


class Folder:
    """Its requests send the variable `token` as their bearer, and `headers`."""

    def __init__(
        self,
        name: str,
        *items: "Request | Folder",
        about: str = "",
        token: str | None = None,
        headers: dict[str, str] | None = None,
        settings: dict[str, str] | None = None,
    ) -> None:
        self.name, self.items, self.about, self.token = name, items, about, token
        self.headers = headers or {}
        #: Variables that a person may change, with their first values.
        self.settings = settings or {}

    def variables(self) -> list[str]:
        return [name for item in self.items for name in item.variables()]

    def item(self, headers: dict[str, str]) -> Json:
        items = [item.item(headers | self.headers) for item in self.items]
        about = {"description": self.about} if self.about else {}
        return {"name": self.name, **about, **_auth(self.token), "item": items}
