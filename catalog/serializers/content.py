"""Venues, events, routes and itineraries; stores and what goes with them."""

from typing import Any

from rest_framework import serializers

from catalog import models, services
from catalog.serializers.base import RecordSerializer, Values, errors_renamed
from catalog.serializers.fields import INVALID_ID, LinkId
from catalog.serializers.schedules import ScheduledSerializer
from tenants.scoping import whole_tenant


class VenueSerializer(RecordSerializer):
    class Meta:
        model = models.Venue


class EventSerializer(ScheduledSerializer):
    class Meta:
        model = models.Event

    def write(self, record: Any, values: Values) -> None:
        has_children = bool(values.get("child_ids"))
        with errors_renamed("parent", "parent_id"):
            super().write(record, values)
        with whole_tenant(), errors_renamed("parent", "child_ids"):
            for child in record.children.all() if has_children else ():
                child.clean()


class RouteSerializer(ScheduledSerializer):
    class Meta:
        model = models.Route

    def write(self, record: Any, values: Values) -> None:
        track = values.get("geometry", record.geometry), values.get("distance", record.distance)
        values["distance"] = services.distance_with(record, *track)
        super().write(record, values)


class ItinerarySerializer(ScheduledSerializer):
    class Meta:
        model = models.Itinerary


class ItineraryStepSerializer(RecordSerializer):
    class Meta:
        model = models.ItineraryStep
        extra_kwargs = {"position": {"required": False, "max_value": services.MAX_POSITION}}

    def write(self, record: Any, values: Values) -> None:
        if record.position is None:
            record.position = services.next_position(record.itinerary)
        super().write(record, values)


class StoreSerializer(RecordSerializer):
    class Meta:
        model = models.Store

    def write(self, record: Any, values: Values) -> None:
        super().write(record, values)
        with whole_tenant():
            left = models.SalesPromotion.objects.filter(store=record).exclude(stores=record)
            for promotion in left:
                services.settle_main_store(promotion, record.pk)


class StoreExtensionSerializer(RecordSerializer):
    """Send `store_id`, or the store's own fields beside these to create or change it."""

    store_id = LinkId(required=False, allow_null=True)

    def add_fields(self, fields: dict[str, serializers.Field]) -> None:
        inherited = StoreSerializer(partial=True).get_fields()
        del inherited["sales_promotion_ids"]
        self.store_keys = inherited.keys() - fields.keys() - {"domain_id"}
        fields |= inherited | fields

    def input_models(self) -> list[Any]:
        return [self.Meta.model, models.Store]

    def to_internal_value(self, data: Any) -> Values:
        is_new = self.instance is None and isinstance(data, dict) and not data.get("store_id")
        if is_new and isinstance(data.get("store"), dict):
            data = data["store"] | data
        return super().to_internal_value(data)

    def write(self, record: Any, values: Values) -> None:
        inline = {key: values.pop(key) for key in self.store_keys & values.keys()}
        store = self._store(record, values.pop("store_id", None), values)
        if record.pk and store != record.store:
            # What a read returned of the old store must not be written over the new one.
            inline = {key: new for key, new in inline.items() if new != getattr(record.store, key)}
        if store.pk is None and "name" not in inline:
            raise serializers.ValidationError(
                {key: ["Send a store_id, or the new store's name."] for key in ("store_id", "name")}
            )
        if "domain" in values:
            inline["domain"] = values.pop("domain")
        StoreSerializer(context=self.context).write(store, inline)
        record.store, record.domain_id = store, store.domain_id
        super().write(record, values)

    def _store(self, record: Any, store_id: int | None, values: Values) -> models.Store:
        if store_id in (None, record.store_id):
            return record.store if record.pk else models.Store(domain_id=record.domain_id)
        store = models.Store.objects.filter(pk=store_id).first()
        wanted = values.pop("domain", None)
        if store is None or (wanted and wanted.pk != store.domain_id):
            raise serializers.ValidationError({"store_id": [INVALID_ID]})
        if hasattr(store, kind := record._meta.model_name):
            raise serializers.ValidationError({"store_id": [f"That store has its {kind} already."]})
        return store


class RestaurantSerializer(StoreExtensionSerializer):
    class Meta:
        model = models.Restaurant


class AccommodationSerializer(StoreExtensionSerializer):
    class Meta:
        model = models.Accommodation


class SalesPromotionSerializer(RecordSerializer):
    class Meta:
        model = models.SalesPromotion

    def write(self, record: Any, values: Values) -> None:
        previous = record.store_id
        with whole_tenant():
            stores = set(record.stores.values_list("pk", flat=True)) if previous else set()
        replaces = set(values.get("store_ids", stores)) == stores
        super().write(record, values)
        services.settle_main_store(record, previous, replaces)
