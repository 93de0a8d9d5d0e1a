"""The base of every model that holds users' data."""

from typing import Any, ClassVar, Self

from django.db import models
from django.db.models.signals import m2m_changed, post_save, pre_save
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from tenants.models.manager import ScopedManager
from tenants.scoping import ScopeError, current_scope
from tenants.writes.batch import Batch, open_batch, write_batch
from tenants.writes.rows import Row, linking_to, outgoing


class ScopedModel(models.Model):
    #: The column that names each owner: `tenant`, and maybe `domain` or `company`.
    owner_columns: ClassVar[dict[str, str]] = {"tenant": "tenant_id"}
    #: False for tables derived from others, whose writes are neither audited nor announced.
    tracked: ClassVar[bool] = True
    #: Never copied into the audit trail.
    secret_fields: ClassVar[frozenset[str]] = frozenset()
    #: A change to these alone makes no audit entry.
    bookkeeping_fields: ClassVar[frozenset[str]] = frozenset({"updated_at"})

    objects: ClassVar[ScopedManager[Self]] = ScopedManager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with write_batch():
            super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with write_batch() as batch:
            self._require_stored_in_scope()
            if self.tracked:
                batch.will_delete(type(self), [self.pk])
            return super().delete(*args, **kwargs)

    def claim(self) -> None:
        """Stamp a new row with the scope's owners, and refuse a row that has others."""
        for column, bound in current_scope().bounds(type(self)).items():
            if self._state.adding and getattr(self, column) is None and column != "id":
                setattr(self, column, bound)
        self._require_in_scope({name: getattr(self, name) for name in self.owner_columns.values()})

    def _require_in_scope(self, row: Row) -> None:
        for column, bound in current_scope().bounds(type(self)).items():
            if row[column] != bound:
                raise ScopeError(f"This {type(self).__name__} is out of scope, by its {column}.")

    def _require_stored_in_scope(self) -> None:
        """An instance can be given another's id, so ask the database who owns that row."""
        stored = type(self)._base_manager.filter(pk=self.pk)
        if bounds := current_scope().bounds(type(self)):
            for row in stored.order_by().values(*bounds):
                self._require_in_scope(row)


class TenantOwned(ScopedModel):
    tenant = models.ForeignKey(
        "tenants.Tenant", models.PROTECT, related_name="+", editable=False, verbose_name=_("tenant")
    )

    class Meta:
        abstract = True


class DomainOwned(TenantOwned):
    """A row of one domain or, with none, of the tenant as a whole."""

    owner_columns = {"tenant": "tenant_id", "domain": "domain_id"}

    domain = models.ForeignKey(
        "tenants.Domain",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("domain"),
    )

    class Meta:
        abstract = True


# Signals rather than overrides, because `loaddata` and related managers go round `save()`.


@receiver(pre_save)
def _before_save(instance: Any, **kwargs: Any) -> None:
    if isinstance(instance, ScopedModel):
        instance.claim()
        if instance.pk is not None:
            instance._require_stored_in_scope()
            if instance.tracked:
                _required_batch().will_change(type(instance), [instance.pk])


@receiver(post_save)
def _after_save(instance: Any, created: bool, **kwargs: Any) -> None:
    if created and isinstance(instance, ScopedModel) and instance.tracked:
        _required_batch().created(type(instance), [instance.pk])


def _required_batch() -> Batch:
    if (batch := open_batch()) is None:
        raise ScopeError("A raw save must run inside `with write_batch():`.")
    return batch


@receiver(m2m_changed)
def _around_link_change(
    sender: Any, instance: Any, action: str, reverse: bool, model: Any, pk_set: Any, **kwargs: Any
) -> None:
    if not isinstance(instance, ScopedModel):
        return
    if action.startswith("post_"):
        # Django wraps both signals in a transaction, so a batch of our own can close here.
        if (batch := vars(instance).pop("_link_batch")) is not open_batch():
            batch.close()
        return
    instance._require_stored_in_scope()
    batch = vars(instance)["_link_batch"] = open_batch() or Batch()
    if not reverse:
        batch.will_change(type(instance), [instance.pk])
    elif pk_set is not None:
        batch.will_change(model, pk_set)
    else:
        field = next(
            f for f in outgoing(model) if getattr(f.remote_field, "through", None) is sender
        )
        batch.will_change(model, linking_to(field, [instance.pk]))
