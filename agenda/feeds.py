"""Listings as files: a calendar, a track, an Atom feed."""

from collections.abc import Sequence
from datetime import datetime

import orjson
from django.http import HttpResponse
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import format_html_join
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import get_language

from agenda.listings import Listing
from catalog import formats
from catalog.formats.base import Format
from catalog.formats.base import Listing as Records
from catalog.resources import Resource


def format_named(name: str, resource: Resource) -> Format | None:
    offered = (each for each in formats.SPECIAL_FORMATS if each.offers(resource))
    return next((each for each in offered if each.name == name), None)


def as_file(
    output: Format, resource: Resource, listings: Sequence[Listing], title: str
) -> HttpResponse:
    bodies = (orjson.dumps(each.record | {"name": each.name}) for each in listings)
    content = b"".join(output.write(Records(resource, bodies, "", title)))
    name = f"{slugify(title)[:80] or resource.name}.{output.name}"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, output.media_type, headers=headers)


def as_atom(
    events: Sequence[Listing], title: str, author: str, page: str, address: str
) -> HttpResponse:
    feed = Atom1Feed(title, page, "", get_language(), author_name=author, feed_url=address)
    for event in events:
        lines = [event.notice, *event.dates[:1], event.where, event.teaser]
        feed.add_item(
            event.name,
            event.url,
            # Atom's summary is HTML, so users' text is escaped for that as well as for XML.
            format_html_join("", "<p>{}</p>", ([line] for line in lines if line)),
            unique_id=event.url,
            author_name=str(event.owner),
            pubdate=datetime.fromisoformat(event.record["created_at"]),
            updateddate=datetime.fromisoformat(event.record["updated_at"]),
            categories=[event.kind] if event.kind else (),
        )
    return HttpResponse(feed.writeString("utf-8"), feed.content_type)
