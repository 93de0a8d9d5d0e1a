"""The private API's samples follow from each resource's shape."""

from catalog import models
from catalog.resources import BY_MODEL
from catalog.views.private import ClassificationView
from tests.catalog.samples import FULL, FULL_NESTED, both, encoded, picture
from tests.isolation.samples import (
    DOMAIN,
    EDITORS,
    HOMES,
    OURS,
    STEM,
    Audience,
    Sample,
    Upload,
    own,
)
from tests.world import Api

DRAFT_FILE = own(models.MediaResource, "file_key", label__endswith="bozza")
CHILD = own(models.Event, parent__isnull=False)
BODIES = FULL | {child: body for (_, child), body in FULL_NESTED.items()}
#: Where every sample is, and when.
NEARBY = {"lat": 45.67, "lon": 9.24, "radius": 5}
BOX = {"minLat": 45, "minLon": 9, "maxLat": 46, "maxLon": 10}
THAT_DAY = {"occurs_from": "2026-10-18", "occurs_to": "2026-10-18"}
#: What shows in the records that have no text to hold a marker.
TEXTLESS = {models.EventOccurrence: "2026-10-18", models.Recurrence: "monthly"}


def _file_homes(caller):
    """A file's address needs no header, so an admin's choice of tenant or domain plays no part."""
    if caller.is_admin:
        return HOMES if caller.user.is_superuser else OURS
    return caller.edits


def _marked(body, marker):
    texts = {key: marker for key in ("label", "city", "value") if key in body}
    texts |= {"type": "name"} if "value" in body else {}
    if "name" in body:
        texts["name"] = both(marker) if isinstance(body["name"], dict) else marker
    return body | texts | {key: [STEM, marker] for key in ("tags", "categories") if key in body}


def fill(home):
    api = Api(home.user)

    def add(path, **more):
        body = _marked(BODIES[path.rpartition("/")[2]], home.marker) | more
        return api.create(f"/api/{path}", **body)["id"]

    file = {"binary_content": encoded(picture(size=(8, 8)))}
    card = {
        "contact_ids": [add("contacts")],
        "media_resource_ids": [add("media-resources", **file)],
    }
    place = card | {"address_id": add("addresses"), "geolocation_id": add("geolocations")}
    schedule, venue = add("schedules"), add("venues", **place)
    for path in ("tags", "categories"):
        add(path)
    for child in ("occurrences", "recurrences"):
        add(f"schedules/{schedule}/{child}")
    outing = card | {"schedule_id": schedule, "venue_ids": [venue]}
    event = add("events", **outing)
    add("events", **outing, parent_id=event, alt_id="X-2")
    route = add("routes", **outing, event_ids=[event])
    itinerary = add("itineraries", **outing, event_ids=[event], route_ids=[route])
    stops = {"venue_id": venue, "event_id": event, "route_id": route, "route_ids": [route]}
    add(f"itineraries/{itinerary}/steps", **stops, **outing)
    store = add("stores", **place)
    for path in ("restaurants", "accommodations", "sales-promotions"):
        add(path, store_id=store, **card)
    api.create("/api/stores", name=both(home.marker))  # With no extension, so it can take one.
    api.delete(f"/api/contacts/{add('contacts')}")  # Into the bin.
    draft_file = add("media-resources", label=f"{home.marker} bozza", **file)
    # Having been public for a moment, the file leaves a withdrawal too.
    api.create("/api/venues", name=both("Bozza"), status="draft", media_resource_ids=[draft_file])


def searches(resource):
    """The searches, common to the three APIs, that find each home's record of `resource`."""
    model = resource.model
    found = [] if model in TEXTLESS else [{"q": STEM}]
    if resource.is_content or model is models.Geolocation:
        found += [NEARBY, BOX]
    if issubclass(model, models.Scheduled):
        found.append(THAT_DAY)
    return [*found, {"id": own(model)}, {"updated_since": "2020-01-01"}]


def _links(model):
    """Each of the model's id fields, with a value."""
    values = {}
    for link in BY_MODEL[model].shape.links if model in BY_MODEL else ():
        if link.id_key and not link.is_to_parent:
            values[link.id_key] = [own(link.target)] if link.is_many else own(link.target)
    if model is models.Event:
        values["child_ids"] = [CHILD]
    return values


def _children():
    return {
        "event_occurrences": [{"id": own(models.EventOccurrence), "start_datetime": "2030-01-01"}],
        "recurrences": [{"id": own(models.Recurrence), "frequency": "daily", "count": 2}],
    }


def _bodies(model, name, is_new):
    body = _marked(BODIES[name], "nuovo") | _links(model)
    if name not in ("steps", "occurrences", "recurrences"):
        body["domain_id"] = DOMAIN
    if issubclass(model, models.StoreExtension):
        store = own(models.Store, restaurant=None) if is_new else own(models.Store)
        body |= {key: v for key, v in _links(models.Store).items() if key.endswith("_id")}
        body["store_id"] = store
    if model is models.Event:  # One event cannot have both a parent and a programme.
        parent = body.pop("parent_id")
        yield from [{"name": both("Nuovo"), "parent_id": parent}] * is_new
    yield body | _children() if model is models.Schedule else body
    if issubclass(model, models.Scheduled):
        yield {"name": both("Nuovo"), "schedule": _children()}


def _filters(model, name):
    if model not in BY_MODEL:
        return ({"name": STEM}, {"id": own(model)}, {"domain_id": DOMAIN})
    plain = {k: v for k, v in _marked(BODIES[name], STEM).items() if type(v) in (str, int)}
    plain.pop("mime_type", None)  # The stored file has set it.
    by_link = [{key: v[0] if isinstance(v, list) else v} for key, v in _links(model).items()]
    return (*searches(BY_MODEL[model]), plain | {"sort": "-id"}, {"domain_id": DOMAIN}, *by_link)


def samples(route):
    if route.view is ClassificationView:
        return [Sample(EDITORS, variants=({"resource": "events"}, {"resource": "restaurants"}))]
    if route.path.startswith("/media/{key}"):
        is_thumbnail = route.path.endswith(("thumbnail", "rendition"))
        return [
            Sample(
                Audience(_file_homes), {"key": DRAFT_FILE}, shows="WEBP" if is_thumbnail else "PNG"
            )
        ]
    if route.action:
        return _viewset_samples(route, route.view.serializer_class.Meta.model)
    return None


def _viewset_samples(route, model):
    name = route.callback.initkwargs["basename"]
    is_spare = route.action == "destroy" and model is models.Store
    path = (
        {"pk": own(model, restaurant=None) if is_spare else own(model)}
        if "{pk}" in route.path
        else {}
    )
    if "parent_id" in route.arguments:
        path["parent_id"] = own(model._meta.get_field(model.parent_link).related_model)
    match route.action:
        case "list":
            return [
                Sample(EDITORS, path, variants=_filters(model, name), shows=TEXTLESS.get(model))
            ]
        case "retrieve" | "destroy":
            return [Sample(EDITORS, path, shows=TEXTLESS.get(model))]
        case "create" | "update" | "partial_update":
            bodies = _bodies(model, name, route.action == "create")
            samples = [Sample(EDITORS, path, body, shows=TEXTLESS.get(model)) for body in bodies]
            if model is models.Event and path:
                samples.append(Sample(EDITORS, {"pk": CHILD}, {"parent_id": own(model)}))
            return samples
        case "export":
            formats = ({"format": "csv"}, {"format": "xlsx"})
            return [Sample(EDITORS, variants=(*formats, {"q": STEM}, {"id": own(model)}))]
        case "import_file":
            # Every home has a record with this id, and only the caller's may be updated.
            file = Upload(f"id,nome\n{BODIES[name]['alt_id']},Importato\n")
            return [Sample(EDITORS, body={"file": file, "domain_id": DOMAIN})]
    return None
