from django.db import migrations, models

import catalog.models.compressed

CARRY_ON_FROM_THE_LAST_REVISION = """
    INSERT INTO catalog_latestchange (tenant_id, domain_id, revision, stamp)
    SELECT tenant_id, 0, MAX(revision), 0 FROM (
        SELECT tenant_id, revision FROM catalog_document
        UNION ALL SELECT tenant_id, revision FROM catalog_withdrawal
    ) revisions GROUP BY tenant_id
"""


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0005_private_pictures_and_dropped_parts"),
    ]

    operations = [
        migrations.CreateModel(
            name="LatestChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tenant_id", models.BigIntegerField()),
                ("domain_id", models.BigIntegerField()),
                ("revision", models.BigIntegerField()),
                ("stamp", models.BigIntegerField()),
            ],
        ),
        migrations.RemoveIndex(
            model_name="document",
            name="document_by_tenant",
        ),
        migrations.RemoveIndex(
            model_name="document",
            name="document_by_domain",
        ),
        migrations.RemoveIndex(
            model_name="termfacet",
            name="term_lookup",
        ),
        migrations.AddField(
            model_name="document",
            name="ends_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="document",
            name="facets_digest",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="documentfingerprint",
            name="record_id",
            field=models.BigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="documentfingerprint",
            name="resource",
            field=models.SmallIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="termfacet",
            name="language",
            field=models.CharField(default="", max_length=2),
        ),
        migrations.AddField(
            model_name="termfacet",
            name="spelling",
            field=models.CharField(default="", max_length=255),
        ),
        migrations.SeparateDatabaseAndState(  # The column is the same, and SQLite would copy it.
            state_operations=[
                migrations.AlterField("body", "json", catalog.models.compressed.CompressedField())
            ]
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(
                condition=models.Q(
                    ("is_public", True),
                    models.Q(("resource__in", (1, 2, 3, 5, 6, 7, 12)), _negated=True),
                ),
                fields=[
                    "tenant_id",
                    "resource",
                    "id",
                    "revision",
                    "is_public",
                    "status",
                    "issued_at",
                    "ends_at",
                ],
                name="document_by_tenant",
            ),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(
                condition=models.Q(
                    ("is_public", True),
                    models.Q(("resource__in", (1, 2, 3, 5, 6, 7, 12)), _negated=True),
                ),
                fields=[
                    "tenant_id",
                    "domain_id",
                    "resource",
                    "id",
                    "revision",
                    "is_public",
                    "status",
                    "issued_at",
                    "ends_at",
                ],
                name="document_by_domain",
            ),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(
                fields=["tenant_id", "resource", "domain_id"], name="document_by_owner"
            ),
        ),
        migrations.AddIndex(
            model_name="termfacet",
            index=models.Index(
                fields=["tenant_id", "resource", "kind", "term", "language", "spelling"],
                name="term_lookup",
            ),
        ),
        migrations.RemoveIndex(model_name="document", name="document_by_change"),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(
                condition=models.Q(
                    ("is_public", True),
                    models.Q(("resource__in", (1, 2, 3, 5, 6, 7, 12)), _negated=True),
                ),
                fields=["tenant_id", "resource", "changed_at"],
                name="document_by_change",
            ),
        ),
        migrations.AddConstraint(
            model_name="latestchange",
            constraint=models.UniqueConstraint(
                fields=("tenant_id", "domain_id"), name="one_latest_change"
            ),
        ),
        migrations.RunSQL([CARRY_ON_FROM_THE_LAST_REVISION], migrations.RunSQL.noop),
    ]
