"""The back office's pages for tourist content. Each module registers its own."""

from catalog.admin import (  # noqa: F401
    addresses,
    bin,
    contacts,
    events,
    itineraries,
    media,
    promotions,
    routes,
    schedules,
    stores,
    terms,
    venues,
)
