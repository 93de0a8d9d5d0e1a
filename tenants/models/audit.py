"""The audit trail's table. `tenants.writes.audit` fills it."""

from collections.abc import Collection
from functools import cache
from typing import Any, ClassVar, NoReturn, Self

from django.apps import apps
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tenants.models.manager import InScope, ScopedManager, ScopedQuerySet
from tenants.models.scoped import ScopedModel

_COMPANY = ("company_id", "tenant_id")
_TEXTS = (models.CharField, models.TextField)


def _refuse(*args: Any, **kwargs: Any) -> NoReturn:
    raise TypeError("The audit trail cannot be altered.")


def implied_values(
    table: str, record_id: str, tenant_id: Any, domain_id: Any, after: dict[str, Any]
) -> dict[str, Any]:
    """What a new sparse row has, unless its entry's `after` says otherwise."""
    if not (blanks := _blanks_by_table().get(table)):
        return {}
    keys = {"id": int(record_id), "tenant_id": tenant_id, "domain_id": domain_id}
    return blanks | keys | {"updated_at": after.get("created_at")}


@cache
def _blanks_by_table() -> dict[str, dict[str, Any]]:
    sparse = (model._meta for model in apps.get_models() if getattr(model, "is_sparse", False))
    return {
        meta.db_table: {field.attname: None for field in meta.concrete_fields if field.null}
        | {f.attname: "" for f in meta.concrete_fields if isinstance(f, _TEXTS) and not f.null}
        for meta in sparse
    }


class ReadOnlyQuerySet(ScopedQuerySet):
    update = delete = bulk_create = _refuse


class ReadOnlyManager(ScopedManager["AuditEntry"]):
    def get_queryset(self) -> models.QuerySet["AuditEntry"]:
        return ReadOnlyQuerySet(self.model).filter(InScope(self.model))


class AuditEntry(ScopedModel):
    """One change to one row. It holds no foreign key, so it outlives what it speaks of."""

    owner_columns = {"tenant": "tenant_id", "domain": "domain_id"}
    tracked = False
    read_only = True

    tenant_id = models.BigIntegerField(null=True)
    domain_id = models.BigIntegerField(null=True)
    company_id = models.UUIDField(null=True)
    table = models.CharField(_("table"), max_length=100)
    record_id = models.CharField(_("record"), max_length=64)
    action = models.CharField(_("action"), max_length=20)
    before = models.JSONField(_("before"), null=True)
    after = models.JSONField(_("after"), null=True)
    user_uuid = models.UUIDField(null=True)
    user_email = models.CharField(_("user"), max_length=254, blank=True)
    address = models.GenericIPAddressField(_("IP address"), null=True)
    created_at = models.DateTimeField(_("when"))

    objects: ClassVar[ReadOnlyManager] = ReadOnlyManager()

    class Meta:
        verbose_name = _("audit entry")
        verbose_name_plural = _("audit entries")
        indexes = [
            models.Index(fields=["table", "record_id"], name="audit_by_record"),
            models.Index(fields=["tenant_id", "id"], name="audit_by_tenant"),
            # A company's log is filtered, and summed up, from these two without reading the rows.
            models.Index(
                fields=[*_COMPANY, "created_at", "id", "action", "user_uuid", "table"],
                condition=models.Q(company_id__isnull=False),
                name="audit_by_company",
            ),
            models.Index(
                fields=[*_COMPANY, "user_uuid", "action", "table", "created_at"],
                condition=models.Q(company_id__isnull=False),
                name="audit_by_company_user",
            ),
        ]

    def __str__(self) -> str:
        return f"{timezone.localtime(self.created_at):%d/%m/%Y %H:%M} {self.user_email}".strip()

    @classmethod
    def from_db(cls, db: Any, field_names: Collection[str], values: Any, **kwargs: Any) -> Self:
        entry = super().from_db(db, field_names, values, **kwargs)
        if "after" in field_names and entry.after and entry.before is None:
            row = (entry.table, entry.record_id, entry.tenant_id, entry.domain_id)
            entry.after = implied_values(*row, entry.after) | entry.after
        return entry

    save = delete = _refuse
