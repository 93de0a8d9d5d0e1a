"""The short sheet that a volunteer fills in: a dozen columns in their language, with hints."""

from typing import Any

from django.utils.translation import gettext_lazy, pgettext_lazy

from unpli.core.tables import write_xlsx

#: The heading and the hint of each field. In each language, a heading imports with no mapping.
_COLUMNS = {
    "name": (pgettext_lazy("heading", "Name"), gettext_lazy("The only column that is needed.")),
    "start_date": (
        pgettext_lazy("heading", "Date"),
        gettext_lazy("15/08/2027, “dal 12 al 15 agosto 2027” or “tutti i venerdì di luglio 2027”."),
    ),
    "end_date": (
        pgettext_lazy("heading", "End date"),
        gettext_lazy("Only if it lasts several days."),
    ),
    "start_time": (pgettext_lazy("heading", "Time"), gettext_lazy("21:00, or 19:00-23:30.")),
    "venue": (
        pgettext_lazy("heading", "Place"),
        gettext_lazy("The name of the square, hall or park."),
    ),
    "street": (pgettext_lazy("heading", "Address"), gettext_lazy("The street and the number.")),
    "city": (
        pgettext_lazy("heading", "Town"),
        gettext_lazy("The comune, as in “Edolo (Fraz. Cortenedolo)”."),
    ),
    "point": (
        pgettext_lazy("heading", "Coordinates"),
        gettext_lazy("As a map gives them: 45.70, 9.28."),
    ),
    "categories": (
        pgettext_lazy("heading", "Category"),
        gettext_lazy("One or more, between commas."),
    ),
    "description": (
        pgettext_lazy("heading", "Description"),
        gettext_lazy("A few lines for visitors."),
    ),
    "opening_times": (
        pgettext_lazy("heading", "Opening hours"),
        gettext_lazy("In your own words."),
    ),
    "price_info": (pgettext_lazy("heading", "Price"), gettext_lazy("In your own words.")),
    "cuisine": (pgettext_lazy("heading", "Cuisine"), gettext_lazy("One or more, between commas.")),
    "stars": (pgettext_lazy("heading", "Stars"), gettext_lazy("A number.")),
    "beds": (pgettext_lazy("heading", "Beds"), gettext_lazy("A number.")),
    "cin": (pgettext_lazy("heading", "CIN"), gettext_lazy("The lodging's national code.")),
    "distance": (pgettext_lazy("heading", "Length (km)"), gettext_lazy("A number.")),
    "min_duration": (
        pgettext_lazy("heading", "Duration"),
        gettext_lazy("2:30 for two hours and a half."),
    ),
    "tags": (pgettext_lazy("heading", "Difficulty"), gettext_lazy("In your own words.")),
    "contacts": (
        pgettext_lazy("heading", "Contacts"),
        gettext_lazy("Phone numbers and e-mail addresses. They are published."),
    ),
    "website": (pgettext_lazy("heading", "Website"), gettext_lazy("A web address.")),
    "images": (
        pgettext_lazy("heading", "Picture"),
        gettext_lazy("The web address of a poster or a photo."),
    ),
}
_PLACE = "name categories street city point description"
FIELDS = {
    resource: f"{fields} contacts website images".split()
    for resource, fields in {
        "events": "name start_date end_date start_time venue street city categories description",
        "venues": f"{_PLACE} opening_times price_info",
        "stores": f"{_PLACE} opening_times",
        "restaurants": f"{_PLACE} opening_times cuisine",
        "accommodations": f"{_PLACE} stars beds cin",
        "routes": "name categories venue city distance min_duration tags description",
    }.items()
}
_HINTED_ROWS = 1000


def template_of(resource: str) -> bytes:
    """A workbook. A hint shows over its heading, and beside the cell that is being filled in."""
    columns = [tuple(map(str, _COLUMNS[field])) for field in FIELDS[resource]]

    def add_hints(workbook: Any) -> None:
        sheet = workbook.worksheets()[0]
        # As text, or a spreadsheet would turn `12-13` into a date and drop a phone number's zero.
        sheet.set_column(0, len(columns) - 1, 22, workbook.add_format({"num_format": "@"}))
        for x, (heading, hint) in enumerate(columns):
            sheet.write_comment(0, x, hint)
            prompt = {"validate": "any", "input_title": heading, "input_message": hint}
            sheet.data_validation(1, x, _HINTED_ROWS, x, prompt)

    return write_xlsx({resource: [[heading for heading, _hint in columns]]}, add_hints)
