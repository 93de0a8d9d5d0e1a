"""The dictionaries of tags and categories."""

from catalog.admin.base import SHARED_SECTION, BinnedAdmin
from catalog.models import Category, Tag
from tenants.backoffice import register


@register(Category, Tag)
class TermAdmin(BinnedAdmin):
    icon = "sell"
    section = SHARED_SECTION
    menu_rank = 34
    fields = list_display = ["name", "domain"]
    list_select_related = ["domain"]
    search_fields = ["name"]
    ordering = ["key"]
