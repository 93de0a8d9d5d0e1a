"""Filling in every input of a form, knowing only its HTML."""

from collections import defaultdict
from zlib import crc32

import lxml.html
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.catalog.samples import picture

#: For the inputs whose values must agree, or have a form: by the end of the name, on two rounds.
VALUES = {
    "start_datetime_day": ("2041-03-02", "2042-03-01"),
    "end_datetime_day": ("2041-03-02", "2042-03-01"),
    "break_start_day": ("2041-03-02", "2042-03-01"),
    "break_end_day": ("2041-03-02", "2042-03-01"),
    "start_datetime_time": ("18:00", "17:00"),
    "break_start_time": ("19:00", "19:10"),
    "break_end_time": ("20:00", "20:10"),
    "end_datetime_time": ("23:00", "22:00"),
    "until_day": ("2045-12-30", "2046-12-30"),
    "start_time": ("18:30", "17:30"),
    "end_time": ("22:30", "21:30"),
    "except_dates": ("06/04/2041", "05/04/2042"),
    "cancelled_dates": ("02/03/2041 pioggia", "01/03/2042 neve"),
    "mode": ("repeats", "repeats"),
    "frequency": ("monthly", "yearly"),
    "weekdays": ("SA", "SA"),
    "numbered_days": ("1FR", "1MO"),
    "month_days": ("2", "1"),
    "months": ("3", "3"),
    "interval": ("2", "1"),
    "mime_type": ("image/png", "image/png"),
    "value": ("a@example.org", "b@example.org"),
    "start_date": ("2041-07-01", "2042-07-01"),
    "end_date": ("2041-07-09", "2042-07-09"),
    "city": ("Edolo", "Matera"),
    "province": ("BS", "MT"),
    "x_coord": ("10.33", "16.6"),
    "y_coord": ("46.17", "40.66"),
    "latitude": ("46.17", "40.66"),
    "longitude": ("10.33", "16.6"),
    "steps-0-position": ("1", "2"),
    "steps-1-position": ("3", "4"),
    "slug": ("primo", "secondo"),
    "currency": ("CHF", "USD"),
    "phone": ("+39 0364 111111", "+39 0835 222222"),
    "vat_number": ("00743110157", "12345678903"),
    "new_password": ("prima password", "seconda password"),
    **dict.fromkeys(
        ("url", "www", "website"), ("https://a.example.org/", "https://b.example.org/")
    ),
    **dict.fromkeys(("ratings", "accessibility", "available_room"), ("posti: 2", "rampa: yes")),
}


def track(turn):
    points = "".join(f'<trkpt lat="45.{turn + 1}" lon="9.{at}"/>' for at in (1, 2))
    return f"<gpx><trk><name>Giro</name><trkseg>{points}</trkseg></trk></gpx>".encode()


def poster(turn):
    return picture(size=(40 + turn, 30))


def controls_of(page):
    """By name, with one new row in each set of rows; and the counts that those rows make."""
    form = page.xpath("//div[@id='content-main']/form")[0]
    controls, counts = defaultdict(list), {}
    for each in form.xpath(".//*[self::input or self::select or self::textarea][@name]"):
        name = each.name
        if "__prefix__" in name:
            total = f"{name.partition('-__prefix__')[0]}-TOTAL_FORMS"
            counts[total] = [str(int(form.fields[total]) + 1)]
            name = name.replace("__prefix__", form.fields[total])
        is_shown = each.get("type") != "hidden" and each.get("disabled") is None
        if is_shown and not name.endswith("DELETE"):
            controls[name].append(each)
    return controls, counts


def value_for(name, elements, turn, row_of):
    """What to send for an input: texts, or a file. `row_of` gives a row of a linked model."""
    first, number = elements[0], crc32(name.encode()) % 3
    kind = "date" if "vDateField" in first.classes else first.get("type") or first.tag
    if kind == "file":
        is_track = ".gpx" in first.get("accept")
        content = (track if is_track else poster)(turn)
        return SimpleUploadedFile("giro.gpx" if is_track else "locandina.png", content)
    ends = [end for end in VALUES if name == end or name.endswith((f"-{end}", f"_{end}"))]
    if ends:
        return [VALUES[max(ends, key=len)][turn]]
    if first.get("data-field-name") == "menu":
        return [row_of(apps.get_model("haccp.Menu")).key]
    if linked := first.get("data-field-name"):
        model = apps.get_model(first.get("data-app-label"), first.get("data-model-name"))
        return [str(row_of(model._meta.get_field(linked).related_model).pk)]
    if kind == "select" and not first.get("data-tags"):
        options = [value for value in first.xpath(".//option/@value") if value]
        return [options[(turn + 1) % len(options)]]
    if kind in ("checkbox", "radio"):
        return [elements[turn % len(elements)].get("value", "on")]
    typed = {
        "number": 2 + turn + (4 if "max" in name else number),
        "date": f"204{turn}-05-0{number + 1}",
        "time": f"1{turn}:1{number}",
        "email": f"{name}{turn}@example.org",
    }
    return [str(typed.get(kind, f"Già {turn} {name}"[: int(first.get("maxlength", 99))]))]


def mistake_in(controls):
    """One input, and a value that it refuses."""
    for name, [first, *_others] in controls.items():
        if first.get("type") in ("number", "date", "email"):
            return name, "x"
        if limit := first.get("maxlength"):
            return name, "x" * (int(limit) + 1)
    return "_version", "-1"  # As if someone else had saved meanwhile.


def html_of(response):
    return lxml.html.fromstring(response.text)
