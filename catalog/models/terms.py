"""The dictionaries of tags and categories."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.models.fields import MAX_TERM_LENGTH
from tenants.models import DomainOwned, Timestamped
from tenants.scoping import current_scope
from unpli.core.text import fold


def term_key(term: str) -> str:
    """What two spellings of one tag or category have in common."""
    return fold(term).strip()[:MAX_TERM_LENGTH]


class Term(DomainOwned, Timestamped):
    name = models.CharField(_("name"), max_length=MAX_TERM_LENGTH)
    key = models.CharField(max_length=MAX_TERM_LENGTH, editable=False)

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(fields=["domain", "key"], name="%(class)s_once_a_domain"),
            models.UniqueConstraint(
                fields=["tenant", "key"],
                condition=models.Q(domain=None),
                name="%(class)s_once_a_tenant",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = term_key(self.name)
        super().save(*args, **kwargs)

    def clean(self) -> None:
        domain_id = self.domain_id or current_scope().domain_id
        same = type(self).objects.filter(domain=domain_id, key=term_key(self.name))
        if same.exclude(pk=self.pk).exists():
            raise ValidationError({"name": gettext("This name is already in the list.")})


class Tag(Term):
    class Meta(Term.Meta):
        verbose_name = _("tag")
        verbose_name_plural = _("tags")


class Category(Term):
    class Meta(Term.Meta):
        verbose_name = _("category")
        verbose_name_plural = _("categories")
