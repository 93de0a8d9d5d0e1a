"""The shape of a record in the APIs: its columns, the ids it lists and the records it embeds."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from catalog.models import Event, Scheduled
from tenants.writes.rows import link_pairs

#: For each link: what the linked records embed in turn, or `None` to give their ids alone.
Embeds = Mapping[str, "Embeds | None"]

#: A record as the APIs give it.
RecordDict = dict[str, Any]

TIMESTAMPS = ("created_at", "updated_at")


class Summary(dict[str, "Embeds | None"]):
    """Embeds a record with only some of its columns."""

    def __init__(self, name: str, columns: str, /, **embeds: "Embeds | None") -> None:
        super().__init__(embeds)
        self.name, self.columns = name, columns.split()


@dataclass(frozen=True, eq=False)
class Link:
    #: The model's field or reverse relation.
    relation: Any
    #: How the linked records are embedded, if they are.
    shape: "Shape | None"

    @property
    def name(self) -> str:
        return self.relation.name

    @property
    def target(self) -> Any:
        return self.relation.related_model

    @cached_property
    def is_reverse(self) -> bool:
        return self.relation.auto_created

    @cached_property
    def field(self) -> Any:
        """The field that stores it: the target's, for a reverse link."""
        return self.relation.field if self.is_reverse else self.relation

    @property
    def is_many(self) -> bool:
        return self.relation.many_to_many or self.relation.one_to_many

    @property
    def is_to_parent(self) -> bool:
        return self.name == self.relation.model.parent_link

    @property
    def is_programme(self) -> bool:
        return self.relation is Event.children.rel

    @property
    def id_key(self) -> str | None:
        """Such as `venue_ids` or `address_id`. A record's own children have none."""
        if self.relation.many_to_many:
            return re.sub("ies$", "y", self.name).removesuffix("s") + "_ids"
        if self.is_programme:
            return "child_ids"
        return None if self.is_reverse else self.relation.attname

    @property
    def is_listed(self) -> bool:
        """Embedded as a list, as the wire contract has it for the one schedule too."""
        return self.is_many or (self.name == "schedule" and issubclass(self.field.model, Scheduled))

    @property
    def embed_key(self) -> str:
        if self.is_programme:
            return "programme"
        return f"{self.name}s" if self.is_listed and not self.is_many else self.name

    def pairs(self, ids: Collection[int]) -> list[Any]:
        """The links of the rows `ids`: a row's id, then its target's."""
        return link_pairs(self.field, ids, backwards=self.is_reverse)

    def sources(self, target_ids: Collection[int]) -> set[int]:
        """The rows that link to any of `target_ids`."""
        return {pk for _, pk in link_pairs(self.field, target_ids, backwards=not self.is_reverse)}


@dataclass(frozen=True, eq=False)
class Shape:
    model: Any
    #: The fields that are shown as they are.
    columns: tuple[Any, ...]
    links: tuple[Link, ...]
    #: Its name in schemas, if it is a `Summary`.
    summary: str = ""

    @classmethod
    def of_root(cls, model: Any, embeds: Embeds) -> "Shape":
        """A record by itself has timestamps, and lists the ids of all that it links to."""
        names = [field.name for field in model._meta.get_fields() if field.is_relation]
        ids_alone = dict.fromkeys(name for name in names if name not in ("tenant", "domain"))
        return cls.of(model, ids_alone | dict(embeds), is_root=True)

    @classmethod
    def of(cls, model: Any, embeds: Embeds, is_root: bool = False) -> "Shape":
        links = []
        for name, inner in embeds.items():
            relation = model._meta.get_field(name)
            shape = None if inner is None else cls.of(relation.related_model, inner)
            links.append(Link(relation, shape))
        if isinstance(embeds, Summary):
            chosen = tuple(map(model._meta.get_field, embeds.columns))
            return cls(model, chosen, tuple(links), embeds.name)
        owners = {"tenant", "domain", model.parent_link} - embeds.keys()
        columns = [
            field
            for field in model._meta.concrete_fields
            if (field.name in owners or not field.is_relation)
            and field.name not in (*model.internal_fields, *TIMESTAMPS)
        ]
        columns += [model._meta.get_field(name) for name in TIMESTAMPS if is_root]
        return cls(model, tuple(columns), tuple(links))
