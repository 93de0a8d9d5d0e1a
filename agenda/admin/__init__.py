"""What the agenda adds to the back office."""

from agenda.admin import embedding, menus
from catalog.admin.events import EventAdmin
from tenants.backoffice import site

EventAdmin.added_fields["menu"] = menus.MenuField
site.added_views |= {"menus": menus.search_view, "embed": embedding.code_view}
