"""Sending files as a volunteer does, and reading what became of them."""

from itertools import islice
from zoneinfo import ZoneInfo

from django.core.files.uploadedfile import SimpleUploadedFile

from catalog.documents.records import timetable_of

ROME = ZoneInfo("Europe/Rome")
COUNTS = ("created", "updated", "unchanged", "skipped")
_OF_THE_ROW = ("id", "tenant_id", "domain_id", "created_at", "updated_at")


def send(api, resource, content, filename="file.csv", **fields):
    file = SimpleUploadedFile(filename, content.encode() if isinstance(content, str) else content)
    return api.post(f"/api/{resource}/import", {"file": file, **fields}, format="multipart")


def load(api, resource, content, filename="file.csv", **fields):
    response = send(api, resource, content, filename, **fields)
    assert response.status_code == 200, response.content
    return response.json()


def refusal(api, resource, content, **fields):
    response = send(api, resource, content, **fields)
    assert response.status_code == 422, response.content
    return response.json()["message"]


def counts(report):
    return {name: report[name] for name in COUNTS if report[name]}


def warned(report):
    return [(each["line"], each["column"]) for each in report["warnings"]]


def records(api, resource):
    return api.read(f"/api/{resource}", per_page=100)["data"]


def only(api, resource):
    [record] = records(api, resource)
    return record


def exported(api, resource, file_format="csv", **filters):
    response = api.get(f"/api/{resource}/export", {"format": file_format, **filters})
    assert response.status_code == 200, response.content
    return response.content


def dates_of(event, limit=8):
    """Its first dates in local time, as `2026-07-04 21:00 > 07-04 23:00`."""
    return [
        f"{span.start.astimezone(ROME):%Y-%m-%d %H:%M}"
        + (f" > {span.end.astimezone(ROME):%m-%d %H:%M}" if span.end else "")
        for span in islice(timetable_of(event).spans(), limit)
    ]


def content_of(value):
    """A record without what depends on where and when it was stored."""
    if isinstance(value, list):
        return list(map(content_of, value))
    if not isinstance(value, dict):
        return value
    return {
        key: content_of(item)
        for key, item in value.items()
        if key == "alt_id" or not (key in _OF_THE_ROW or key.endswith(("_id", "_ids")))
    }
