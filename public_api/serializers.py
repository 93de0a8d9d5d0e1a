"""The queries and answers of the routes that are not lists of one resource."""

from rest_framework import serializers

from catalog.filters import LanguageQuery, OccursQuery
from catalog.resources import RESOURCES
from unpli.core.api.query import QuerySerializer

PUBLIC_RESOURCES = [resource for resource in RESOURCES if resource.scope]


class Limit(serializers.IntegerField):
    """Clamped, as `per_page` is."""

    def __init__(self, usual: int, most: int) -> None:
        self.most = most
        super().__init__(min_value=1, help_text=f"{usual} by default; clamped to {most}.")

    def to_internal_value(self, data: str) -> int:  # type: ignore[override]
        return min(super().to_internal_value(data), self.most)


class TagQuery(LanguageQuery):
    USUAL_LIMIT = 50

    tag = serializers.CharField(help_text="Required. A whole tag, in either language.")
    limit = Limit(USUAL_LIMIT, 100)


class TagResultSerializer(serializers.Serializer):
    tag = serializers.CharField()
    total = serializers.IntegerField()
    data = serializers.ListField(  # type: ignore[assignment]
        child=serializers.DictField(), help_text="Records, each with its resource as `type`."
    )


class ChangesQuery(QuerySerializer):
    USUAL_LIMIT = 500

    cursor = serializers.RegexField(
        r"\A[0-9]{1,18}\Z",
        error_messages={"invalid": "Must be a cursor that this route returned."},
        help_text="From the last answer. Leave it out to start from the beginning.",
    )
    limit = Limit(USUAL_LIMIT, 1000)
    per_page = Limit(USUAL_LIMIT, 1000)


class ChangeSerializer(serializers.Serializer):
    type = serializers.ChoiceField([resource.name for resource in PUBLIC_RESOURCES])
    id = serializers.IntegerField()
    action = serializers.ChoiceField(["upsert", "delete"])


class ChangesSerializer(serializers.Serializer):
    data = ChangeSerializer(many=True)  # type: ignore[assignment]
    cursor = serializers.CharField()
    has_more = serializers.BooleanField()


class DatesQuery(OccursQuery, LanguageQuery):
    USUAL_LIMIT = 1000

    limit = Limit(USUAL_LIMIT, 5000)
    include = serializers.ChoiceField(
        ["cancelled"], help_text="Also the dates that are called off."
    )


class DateSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField(allow_null=True)
    status = serializers.ChoiceField(
        ["scheduled", "cancelled", "postponed"], required=False, help_text="With include=cancelled."
    )
    reason = serializers.JSONField(required=False, help_text="A text, in one language or both.")


class DatesSerializer(serializers.Serializer):
    data = DateSerializer(many=True)  # type: ignore[assignment]
    has_more = serializers.BooleanField()
