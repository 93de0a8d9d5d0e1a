"""Sales promotions."""

from django.utils.translation import gettext_lazy as _

from catalog import services
from catalog.admin import layout
from catalog.admin.base import ContentAdmin
from catalog.admin.forms import RecordForm
from catalog.admin.layout import more, section
from catalog.models import SalesPromotion
from tenants.backoffice import register


class PromotionForm(RecordForm):
    def write(self) -> None:
        super().write()
        replaces = "stores" not in self.changed_data
        services.settle_main_store(self.instance, self.stored.store_id, replaces)


@register(SalesPromotion)
class SalesPromotionAdmin(ContentAdmin):
    form = PromotionForm
    icon = "percent"
    menu_rank = 8
    list_display = ["title", "start_datetime", "end_datetime", "state", "domain"]
    fieldsets = [
        layout.MAIN,
        section(
            _("The offer"),
            ("store", "stores"),
            ("start_datetime", "end_datetime"),
            "product_promotions",
        ),
        layout.CARD,
        more(),
        layout.SOURCE,
    ]
