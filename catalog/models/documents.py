"""The tables that partners' reads come from. `catalog.documents` derives every row of them."""

from django.db import models

from catalog.models.compressed import CompressedField
from tenants.models import ScopedModel

#: In the indexes that lists are read from, so that a page and its total need no table row.
LISTED = ["id", "revision", "is_public", "status", "issued_at", "ends_at"]
#: The codes of addresses, contacts, dates and the like. They are most of the documents and are
#: seldom listed, so those indexes leave them out.
SELDOM_LISTED = (1, 2, 3, 5, 6, 7, 12)


class Derived(ScopedModel):
    tracked = False

    tenant_id = models.BigIntegerField()
    #: A `Resource.code`.
    resource = models.SmallIntegerField()

    class Meta:
        abstract = True


class Revised(Derived):
    owner_columns = {"tenant": "tenant_id", "domain": "domain_id"}

    domain_id = models.BigIntegerField(null=True)
    record_id = models.BigIntegerField()
    #: Counts the tenant's changes, in the order of their commits.
    revision = models.BigIntegerField()

    class Meta:
        abstract = True


class Document(Revised):
    """What is known of a rendered record. A draft has one too, for the private API's searches."""

    #: `Resource.key(record_id)`. A 64-bit `AutoField` only because SQLite stores those best.
    id = models.BigAutoField(primary_key=True)
    #: It is a draft, or belongs to drafts alone.
    is_withheld = models.BooleanField()
    #: Not withheld, and not of an inactive domain.
    is_public = models.BooleanField()
    #: Something has linked to it, so it is public only while something public does.
    was_used = models.BooleanField(default=False)
    status = models.CharField(max_length=10)
    created_at = models.DateTimeField()
    changed_at = models.DateTimeField()
    issued_at = models.DateTimeField(null=True)
    #: Until then it has a date that is not over, leaving aside its series.
    ends_at = models.DateTimeField(null=True)
    sort_name = models.BinaryField()
    sort_name_en = models.BinaryField(default=b"")
    digest = models.BigIntegerField()
    #: Of its facets, and of the columns that it is filtered and sorted by.
    facets_digest = models.BigIntegerField(null=True)

    class Meta:
        indexes = [
            *(
                models.Index(
                    fields=[*owners, "resource", *columns],
                    condition=models.Q(is_public=True) & ~models.Q(resource__in=SELDOM_LISTED),
                    name=f"document_by_{name}",
                )
                for name, owners, columns in (
                    ("tenant", ["tenant_id"], LISTED),
                    ("domain", ["tenant_id", "domain_id"], LISTED),
                    ("change", ["tenant_id"], ["changed_at"]),
                )
            ),
            models.Index(fields=["tenant_id", "resource", "domain_id"], name="document_by_owner"),
            models.Index(fields=["tenant_id", "revision"], name="document_by_revision"),
        ]


class Body(Derived):
    """A public document's JSON. It stands apart so that searches read small rows."""

    owner_columns = {"tenant": "tenant_id", "domain": "domain_id"}

    document_id = models.BigAutoField(primary_key=True)
    domain_id = models.BigIntegerField(null=True)
    json = CompressedField()


class Withdrawal(Revised):
    """A public document was deleted, hidden, or moved out of `domain_id`."""

    #: It is still public, so a reader of the whole tenant has lost nothing.
    is_move = models.BooleanField()

    class Meta:
        indexes = [models.Index(fields=["tenant_id", "revision"], name="withdrawal_by_revision")]


class LatestChange(ScopedModel):
    """One row for a tenant, and one for each of its domains."""

    tracked = False

    tenant_id = models.BigIntegerField()
    #: 0 for the tenant as a whole.
    domain_id = models.BigIntegerField()
    #: In the tenant's row, the last that was given out.
    revision = models.BigIntegerField()
    #: Random, so that it does not repeat after a database has been put back to an earlier day.
    stamp = models.BigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["tenant_id", "domain_id"], name="one_latest_change")
        ]


class Facet(Derived):
    """Something that a document can be found by. On PostgreSQL its `id` has no index."""

    document_id = models.BigIntegerField(db_index=True)

    class Meta:
        abstract = True


class TextFacet(Derived):
    """Its trigram index is made by a migration: FTS5 on SQLite, pg_trgm on PostgreSQL."""

    document_id = models.BigAutoField(primary_key=True)
    #: Its words, each once and between spaces.
    text = models.TextField()
    #: Its name's words come first, and take this many characters.
    name_length = models.IntegerField(null=True)


class TermFacet(Facet):
    #: `tags`, `categories`, `event_type`, `parent`, `venue` or `area`.
    kind = models.CharField(max_length=10)
    term = models.CharField(max_length=255)
    #: The language that a tag or a category is in, if not in both.
    language = models.CharField(max_length=2, default="")
    #: How it is written there, if not as `term`.
    spelling = models.CharField(max_length=255, default="")

    class Meta:
        indexes = [
            models.Index(
                fields=["tenant_id", "resource", "kind", "term", "language", "spelling"],
                name="term_lookup",
            )
        ]


class PointFacet(Facet):
    lat = models.FloatField()
    lon = models.FloatField()
    #: The point on a unit sphere, so that a distance takes no trigonometry in SQL.
    x = models.FloatField()
    y = models.FloatField()
    z = models.FloatField()
    #: It is only the centre of the town of a place that has no position.
    is_town = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["tenant_id", "resource", "lat", "lon"], name="point_lookup")
        ]


class SpanFacet(Facet):
    class Kind(models.IntegerChoices):
        #: A week at most, so a search need look no further back than that.
        SHORT = 1
        LONG = 2
        #: From the first to the last date of a rule that has too many to list.
        SERIES = 3

    kind = models.SmallIntegerField(choices=Kind)
    start = models.DateTimeField()
    finish = models.DateTimeField()
    #: For a series: a schedule with that one rule, as JSON.
    series = models.TextField()

    class Meta:
        indexes = [
            models.Index(
                fields=["tenant_id", "resource", "kind", "start", "finish"], name="span_lookup"
            )
        ]


class DocumentFingerprint(models.Model):
    """The fingerprint of the code and settings that render the stored documents. One row."""

    fingerprint = models.CharField(max_length=64)
    #: While they are being rendered again: the last that was.
    resource = models.SmallIntegerField(null=True)
    record_id = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return self.fingerprint
