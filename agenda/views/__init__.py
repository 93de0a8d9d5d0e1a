"""The pages. They read the same stored documents as the feed."""

from agenda.owners import LISTED
from agenda.search import SearchForm
from agenda.views.base import AgendaView
from agenda.views.lists import PER_PAGE, EventListView, towns
from agenda.views.records import EventView
from tenants.views.public_pages import LIMIT

__all__ = [
    "LIMIT",
    "LISTED",
    "PER_PAGE",
    "AgendaView",
    "EventListView",
    "EventView",
    "SearchForm",
    "towns",
]
