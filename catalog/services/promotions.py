"""The rule that ties a promotion's main store to its stores."""

from catalog.models import (
    SalesPromotion,
)
from tenants.scoping import whole_tenant


def settle_main_store(
    promotion: SalesPromotion, previous_store_id: int | None, replaces: bool = False
) -> None:
    """Keep the main store among the stores: add a new one, and forget one that was taken out.

    Where the list of stores was left alone, a new main store `replaces` the previous one in it.
    """
    with whole_tenant():
        if replaces and previous_store_id and promotion.store_id != previous_store_id:
            promotion.stores.remove(previous_store_id)
        if promotion.store_id and promotion.store_id != previous_store_id:
            promotion.stores.add(promotion.store_id)
        elif promotion.store_id and not promotion.stores.filter(pk=promotion.store_id).exists():
            promotion.store = None
            promotion.save()
