"""Each record's element: first the children that real E015 feeds have, in their order, then every
other field under its name in PascalCase."""

from collections.abc import Iterator
from typing import Any

from django.db import models as fields

from catalog import models
from catalog.documents.render import RecordDict
from catalog.models.fields import ShapedField, TermsField, TranslatedField, UntilField
from catalog.resources import BY_MODEL
from catalog.shapes import Link, Shape
from e015.xml import dates, kinds
from e015.xml.kinds import Child, Complex, Many

NAMES = {
    "issue_datetime": "IssueDateTime",
    "start_datetime": "StartDateTime",
    "end_datetime": "EndDateTime",
    "tags": "Tag",
    "categories": "Category",
    "available_services": "AvailableService",
    "contact": "ContactPerson",  # `Contact` is taken by the linked contacts.
    "value": "String",
    "url": "Uri",
    "thumbnail_url": "ThumbnailUri",
    "steps": "Step",
    "schedules": "Schedule",
    "store": "MainStore",
}

_CONTENT = "issue_datetime data_source license id name description abstract tags categories status"
_PLACE = (
    f"{_CONTENT} contacts media_resources address geolocation opening_times available_services"
    " event_ids"
)
_OUTING = f"{_CONTENT} scope coverage contacts price_info media_resources schedules venues"

_GEOCOORDINATES = Complex(
    "Geocoordinates",
    [
        Child("XCoord", kinds.NUMBER, "x_coord"),
        Child("YCoord", kinds.NUMBER, "y_coord"),
        Child("SRSCode", kinds.TEXT, "srs_code"),
    ],
)

#: For each model, the keys or the ready-made children that come first.
FIRST: dict[Any, list[Any]] = {
    models.Address: ["street", "city", "province", "zip_code", "country"],
    models.Geolocation: ["id", Child("Geocoordinates", _GEOCOORDINATES, lambda record: record)],
    models.Contact: ["value", "type"],
    models.MediaResource: ["id", "name", "description", "type", "mime_type", "url"],
    models.Schedule: dates.SCHEDULE,
    models.EventOccurrence: dates.OCCURRENCE,
    models.Recurrence: dates.RECURRENCE,
    models.ItineraryStep: ["id", "position"],
    models.SalesPromotion: _CONTENT.split(),
    **dict.fromkeys((models.Event, models.Itinerary, models.Route), _OUTING.split()),
    **dict.fromkeys(
        (models.Venue, models.Store, models.Restaurant, models.Accommodation), _PLACE.split()
    ),
}
FLAGS = {models.MediaResource: {"isLogo": "is_logo", "isInMediaGallery": "is_in_media_gallery"}}

#: The keys that ready-made children and attributes have written already.
WRITTEN = {
    models.Geolocation: {"x_coord", "y_coord", "srs_code"},
    models.MediaResource: {"is_logo", "is_in_media_gallery"},
    models.Schedule: {"event_occurrences", "recurrences", "cancelled_dates"},
    models.EventOccurrence: {"start_datetime", "end_datetime", "break_start", "break_end"},
    models.Recurrence: {"frequency", "interval", "count", "until", "start_time", "end_time"}
    | {"weekdays", "month_days", "months", "except_dates", "duration", "schedule"},
}


def pascal_case(name: str) -> str:
    return "".join(word.capitalize() for word in name.replace("-", "_").split("_"))


def element_name(model: Any) -> str:
    return model.__name__


def kind_of(shape: Shape) -> Complex:
    model, is_root = shape.model, shape is BY_MODEL[shape.model].shape
    rest = {
        key: child for key, child in _children(shape).items() if key not in WRITTEN.get(model, ())
    }
    first = [
        entry if isinstance(entry, Child) else rest.pop(entry)
        for entry in FIRST[model]
        if isinstance(entry, Child) or entry in rest
    ]
    if not is_root:
        hidden = rest.keys() if model is models.Schedule else ("id", "tenant_id", "domain_id")
        rest = {key: child for key, child in rest.items() if key not in hidden}
    name = element_name(model) + ("Record" if is_root else "")
    return Complex(name, [*first, *rest.values()], FLAGS.get(model, {}))


def _children(shape: Shape) -> dict[str, Child]:
    children = {
        column.attname: Child(_name(column.attname), _column_kind(column), column.attname)
        for column in shape.columns
    }
    for link in shape.links:
        if link.is_to_parent:
            children[str(link.id_key)] = Child(
                _name(str(link.id_key)), kinds.INTEGER, str(link.id_key)
            )
            if link.shape and issubclass(shape.model, models.StoreExtension):
                children = _children(link.shape) | children | _shared_with_store(children)
        else:
            children |= {str(child.source): child for child in _link_children(link)}
    if shape.model is models.Event:
        children["event_type_label"] = Child("EventTypeLabel", kinds.LOCALISED, "event_type_label")
    elif shape.model is models.MediaResource:
        children["rendition_url"] = Child("RenditionUri", kinds.TEXT, "rendition_url")
    return children


def _link_children(link: Link) -> Iterator[Child]:
    if link.shape is None or link.shape.summary:
        key = str(link.id_key)
        kind = Many(kinds.INTEGER) if link.is_many else kinds.INTEGER
        is_beside_one = link.is_many and link.relation.model is models.ItineraryStep
        yield Child(("Other" if is_beside_one else "") + _name(key.removesuffix("s")), kind, key)
        if link.is_programme:
            yield Child("ProgrammeItem", Many(dates.PROGRAMME_ITEM), link.embed_key)
        return
    key, embedded = link.embed_key, kind_of(link.shape)
    name = NAMES.get(key, element_name(link.target))
    yield Child(name, Many(embedded) if link.is_listed else embedded, key)


def _shared_with_store(children: dict[str, Child]) -> dict[str, Child]:
    """A restaurant or a lodging stands in for its store, so it gives the store's parts too."""

    def both(key: str) -> Any:
        def read(record: RecordDict) -> list[RecordDict]:
            return list({part["id"]: part for part in record[key] + record["store"][key]}.values())

        return read

    keys = children.keys() & {"contacts", "media_resources"}
    return {key: Child(children[key].name, children[key].kind, both(key)) for key in keys}


def _name(key: str) -> str:
    return NAMES.get(key) or pascal_case(key)


def _column_kind(column: Any) -> kinds.Kind:
    match column:
        case TranslatedField() | TermsField():
            return kinds.LOCALISED
        case ShapedField():
            return kinds.FLEXIBLE
        case fields.DateTimeField() if not isinstance(column, UntilField):
            return kinds.MOMENT
        case fields.BooleanField():
            return kinds.BOOLEAN
        case fields.IntegerField() | fields.ForeignKey():
            return kinds.INTEGER
        case fields.FloatField():
            return kinds.NUMBER
    return kinds.TEXT
