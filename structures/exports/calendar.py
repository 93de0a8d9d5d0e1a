"""A camp as an iCalendar file."""

from datetime import timedelta
from uuid import NAMESPACE_URL, uuid5

import icalendar

from structures import filters
from structures.models import Camp


def camp_calendar(camp: Camp) -> bytes:
    """One all-day event, tentative until the camp is booked or has a confirmed structure."""
    bookings = list(filters.bookings().filter(camp=camp).select_related("structure"))
    event = icalendar.Event()
    event.add("uid", str(uuid5(NAMESPACE_URL, f"camp/{camp.pk}/{camp.created_at.timestamp()}")))
    event.add("dtstamp", max([camp.updated_at, *(each.updated_at for each in bookings)]))
    event.add("summary", camp.title)
    event.add("dtstart", camp.start_date)
    event.add("dtend", camp.end_date + timedelta(days=1))  # The format leaves the end out.
    is_certain = bookings or camp.status == Camp.Status.BOOKED
    event.add("status", "CONFIRMED" if is_certain else "TENTATIVE")
    if camp.notes:
        event.add("description", camp.notes)
    if places := [booking.structure for booking in bookings]:
        names = (", ".join(filter(None, (place.name, place.address))) for place in places)
        event.add("location", " / ".join(names))
        if None not in (point := (places[0].latitude, places[0].longitude)):
            event.add("geo", point)

    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//UNPLI//Camps//IT")
    calendar.add("version", "2.0")
    calendar.add_component(event)
    return calendar.to_ical()
