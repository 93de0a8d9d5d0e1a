"""Every route and method of the URL configuration, the back office's aside."""

import re
from dataclasses import dataclass
from functools import cache

from django.urls import get_resolver
from drf_spectacular.generators import SchemaGenerator

METHODS = ("get", "post", "put", "patch", "delete")


@dataclass(frozen=True)
class Route:
    #: The package whose `urls` module holds it.
    app: str
    method: str
    #: Such as `/api/venues/{pk}`.
    path: str
    callback: object

    def __str__(self):
        return f"{self.method} {self.path}"

    @property
    def view(self):
        return getattr(self.callback, "cls", None) or getattr(self.callback, "view_class", None)

    @property
    def action(self):
        return getattr(self.callback, "actions", {}).get(self.method.lower())

    @property
    def arguments(self):
        return re.findall(r"\{(\w+)\}", self.path)

    @property
    def operation(self):
        """What the OpenAPI document says of it, if anything."""
        return _operations().get(_unnamed(self.path), {}).get(self.method.lower())


def all_routes():
    """A pattern that is mounted at two paths comes once, at the first."""
    patterns = {}
    for app, path, pattern in _walk(get_resolver().url_patterns, "unpli", "/"):
        patterns.setdefault(pattern, (app, path))
    return [
        Route(app, method.upper(), path, pattern.callback)
        for pattern, (app, path) in patterns.items()
        for method in _methods(pattern.callback)
    ]


def _walk(patterns, app, prefix):
    for each in patterns:
        text = re.sub(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>", r"{\1\2}", str(each.pattern))
        path = prefix + text.strip("^$")
        if not hasattr(each, "url_patterns"):
            yield app, path, each
        elif each.namespace != "admin":
            module = getattr(each.urlconf_module, "__name__", app)
            yield from _walk(each.url_patterns, module.partition(".")[0], path)


def _methods(callback):
    if hasattr(callback, "actions"):
        return [method for method in METHODS if method in callback.actions]
    if view := getattr(callback, "view_class", None):
        return [m for m in METHODS if hasattr(view, m) and m in view.http_method_names]
    return ["get"]


def _unnamed(path):
    return re.sub(r"\{\w+\}", "{}", path)


@cache
def openapi():
    return SchemaGenerator(urlconf="unpli.urls").get_schema(public=True)


@cache
def _operations():
    return {_unnamed(path): item for path, item in openapi()["paths"].items()}
