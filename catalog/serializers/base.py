"""Writing any record: its fields come from its shape, and the answer from the one renderer."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError as ModelError
from rest_framework import exceptions, serializers

from catalog import services
from catalog.documents.graph import Graph
from catalog.documents.render import RecordDict, Renderer
from catalog.resources import BY_MODEL
from catalog.serializers.fields import INVALID_ID, ColumnSerializer, LinkId, LinkIds
from catalog.shapes import Link, Shape
from tenants.scoping import current_scope, whole_tenant
from tenants.serializers.base import DomainField
from tenants.writes import write_batch
from unpli.core.api.form_input import FormInputMixin

Values = dict[str, Any]


def render_for(
    request: Any, model: Any, ids: list[int], graph: Graph | None = None
) -> list[RecordDict]:
    """The records as the private API shows them: drafts included."""
    renderer = Renderer(with_drafts=True, origin=origin_of(request), graph=graph)
    return list(renderer.render(BY_MODEL[model].shape, ids).values())


def origin_of(request: Any) -> str:
    return f"{request.scheme}://{request.get_host()}"


@contextmanager
def errors_under(*path: str | int) -> Iterator[None]:
    """Report the block's errors as those of a part of the body."""
    try:
        yield
    except (ModelError, serializers.ValidationError) as error:
        detail: Any = serializers.as_serializer_error(error)
        for key in reversed(path):
            detail = {key: detail}
        raise serializers.ValidationError(detail) from None


@contextmanager
def errors_renamed(name: str, key: str) -> Iterator[None]:
    """Report the block's errors about `name` under the key that the body has for it."""
    try:
        yield
    except (ModelError, serializers.ValidationError) as error:
        detail = serializers.as_serializer_error(error)
        renamed = {key if each == name else each: value for each, value in detail.items()}
        raise serializers.ValidationError(renamed) from None


class RecordSerializer(FormInputMixin, ColumnSerializer):
    Meta: Any
    #: The rows that publishing has just read.
    graph: Graph | None = None

    def __init__(self, *args: Any, partial: bool = False, **kwargs: Any) -> None:
        # DRF's partial mode would also excuse the required fields of what is nested.
        super().__init__(*args, **kwargs)
        self.is_partial = partial

    @property
    def shape(self) -> Shape:
        return BY_MODEL[self.Meta.model].shape

    @property
    def links(self) -> list[Link]:
        return [link for link in self.shape.links if link.id_key]

    @property
    def columns(self) -> list[Any]:
        """Those that a body may set."""
        plain = (field for field in self.shape.columns if not field.is_relation)
        return [field for field in plain if field.editable and not field.primary_key]

    def get_field_names(self, declared_fields: Any, info: Any) -> list[str]:
        return [*(field.name for field in self.columns), *declared_fields]

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for link in self.links:
            if not link.is_to_parent:
                fields[str(link.id_key)] = (
                    LinkIds(required=False)
                    if link.is_many
                    else LinkId(required=False, allow_null=True)
                )
        if not self.Meta.model.parent_link:
            fields["domain_id"] = DomainField()
        self.add_fields(fields)
        for field in fields.values() if self.is_partial else ():
            field.required = False
        return fields

    def add_fields(self, fields: dict[str, serializers.Field]) -> None:
        """For subclasses whose body has more than the shape's columns and links."""

    def to_representation(self, instance: Any) -> RecordDict:
        records = render_for(self.context["request"], self.Meta.model, [instance.pk], self.graph)
        if not records:
            raise exceptions.NotFound  # Another request has just deleted it.
        return records[0]

    def create(self, validated_data: Values) -> Any:
        return self.update(self.Meta.model(domain_id=current_scope().domain_id), validated_data)

    def update(self, instance: Any, validated_data: Values) -> Any:
        with write_batch() as batch:
            self.write(instance, dict(validated_data))
            answers = batch.close()  # Publishing sets the `updated_at` that the answer shows.
        self.graph = next((each for each in answers if isinstance(each, Graph)), None)
        return instance

    def write(self, record: Any, values: Values) -> None:
        previous_domain_id, is_new = record.domain_id, record.pk is None
        if "domain" in values:
            record.domain = values.pop("domain")
        self._check_links(record, values)
        lists = {
            link: values.pop(str(link.id_key))
            for link in self.links
            if link.is_many and link.id_key in values
        }
        for name, value in values.items():
            setattr(record, name, value)
        record.clean()
        self.save_row(record)
        with whole_tenant():
            for link, ids in lists.items():
                rows = link.target.objects.filter(pk__in=ids) if link.is_programme else ids
                linked = getattr(record, link.name)
                if is_new:
                    linked.add(*rows)
                else:
                    linked.set(rows)
            if not is_new:
                services.carry_along(record, previous_domain_id)

    def save_row(self, record: Any) -> None:
        record.save()

    def replace(self, record: Any, values: Values) -> None:
        """Write `values`, and put every other column back to its default."""
        self.write(record, {field.name: field.get_default() for field in self.columns} | values)

    def _check_links(self, record: Any, values: Values) -> None:
        errors: dict[Any, Any] = {}
        for link in self.links:
            if not (sent := values.get(str(link.id_key))):
                continue
            ids = sent if link.is_many else [sent]
            # A link that an admin made may be sent back by an operator who could not have made it.
            new = set(ids) - {pk for _, pk in link.pairs([record.pk] if record.pk else [])}
            user = self.context["request"].user
            barred = services.unlinkable(link.target, new, record.domain_id, user)
            if refused := {at: [INVALID_ID] for at, pk in enumerate(ids) if pk in barred}:
                errors[link.id_key] = refused if link.is_many else refused[0]
        if errors:
            raise serializers.ValidationError(errors)
