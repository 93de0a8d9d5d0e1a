from catalog.models.base import Content, Record, Scheduled, Status
from catalog.models.commerce import (
    Accommodation,
    Restaurant,
    SalesPromotion,
    Store,
    StoreExtension,
)
from catalog.models.documents import Document
from catalog.models.media import MediaFile, MediaResource
from catalog.models.parts import Address, Contact, Geolocation
from catalog.models.schedules import EventOccurrence, Recurrence, Schedule
from catalog.models.terms import Category, Tag
from catalog.models.visits import Event, Itinerary, ItineraryStep, Route, Venue

__all__ = [
    "Accommodation",
    "Address",
    "Category",
    "Contact",
    "Content",
    "Document",
    "Event",
    "EventOccurrence",
    "Geolocation",
    "Itinerary",
    "ItineraryStep",
    "MediaFile",
    "MediaResource",
    "Record",
    "Recurrence",
    "Restaurant",
    "Route",
    "SalesPromotion",
    "Schedule",
    "Scheduled",
    "Status",
    "Store",
    "StoreExtension",
    "Tag",
    "Venue",
]
