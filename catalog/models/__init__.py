from catalog.models.addresses import Address, Geolocation
from catalog.models.base import Content, Record, Scheduled, Status
from catalog.models.bin import BinEntry
from catalog.models.contacts import Contact
from catalog.models.documents import Document
from catalog.models.events import Event, EventType
from catalog.models.itineraries import Itinerary, ItineraryStep
from catalog.models.media import MediaFile, MediaResource
from catalog.models.promotions import SalesPromotion
from catalog.models.routes import Route
from catalog.models.schedules import EventOccurrence, Recurrence, Schedule
from catalog.models.stores import Accommodation, Restaurant, Store, StoreExtension
from catalog.models.terms import Category, Tag
from catalog.models.venues import Venue

__all__ = [
    "Accommodation",
    "Address",
    "BinEntry",
    "Category",
    "Contact",
    "Content",
    "Document",
    "Event",
    "EventOccurrence",
    "EventType",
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
