"""Contacts."""

from catalog.admin.base import SharedRecordAdmin
from catalog.models import Contact
from tenants.backoffice import register


@register(Contact)
class ContactAdmin(SharedRecordAdmin):
    icon = "call"
    menu_rank = 31
    list_display = ["value", "type", "label", "domain"]
    fields = [("type", "value"), "label", "domain"]
