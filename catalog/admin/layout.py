"""The sections that pages share. A dotted name is a field of another row: see `forms.Subform`."""

from typing import Any

from django.contrib.admin.utils import flatten
from django.utils.translation import gettext_lazy as _

Section = tuple[Any, dict[str, Any]]


def section(title: Any, *lines: Any) -> Section:
    return title, {"fields": lines}


def folded(title: Any, *lines: Any) -> Section:
    return title, {"fields": lines, "classes": ["collapse"]}


def unfolded(sections: list[Section], forms: list[Any]) -> list[Section]:
    """Open those that hold an error or an edit. Django misses both on a line of several fields."""
    touched = {name for form in forms for name in form.touched_names()}

    def opened(options: dict[str, Any]) -> dict[str, Any]:
        return options | {"classes": [c for c in options.get("classes", ()) if c != "collapse"]}

    return [(title, opened(o) if touched & {*flatten(o["fields"])} else o) for title, o in sections]


def within(subform: str, *lines: Any) -> list[Any]:
    """The same lines, as fields of `subform`."""
    return [
        f"{subform}.{line}" if isinstance(line, str) else tuple(within(subform, *line))
        for line in lines
    ]


def sections_within(subform: str, *sections: Section) -> list[Section]:
    return [(title, o | {"fields": within(subform, *o["fields"])}) for title, o in sections]


def more(*lines: Any) -> Section:
    contacts = ("contact_point", "administrative_contact_point")
    return folded(_("More details"), "abstract", *lines, "more_info", contacts)


STREET = [("street", "street_number"), ("city", "zip_code", "province")]
POINT = ["map", ("y_coord", "x_coord")]
RATINGS = ("available_services", "acknowledgements", "ratings")
DURATIONS = ("min_duration", "max_duration")
OUTING = [("scope", "coverage"), RATINGS, ("contact", "schedule")]

MAIN = section(None, "name", "description", "categories", "tags", "status", "domain")
PLACE = section(
    _("Where"), *within("address", *STREET, ("region", "country")), *within("geolocation", *POINT)
)
WHEN: Section = (_("When"), {"fields": ["dates.mode"], "classes": ["dates"]})
NEW_VENUE = folded(
    _("Or add a new place"),
    *within("new_venue", "name", *within("address", *STREET), *within("geolocation", *POINT)),
)
CARD = section(
    _("Pictures and contacts"),
    ("media_resources", "add.picture"),
    "contacts",
    ("add.phone", "add.email", "add.www"),
)
SOURCE = folded(_("Source and licence"), ("data_source", "license"), ("alt_id", "issue_datetime"))
