import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import catalog.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0003_rename_edition"),
    ]

    operations = [
        migrations.AddField(
            model_name="accommodation",
            name="cin",
            field=models.CharField(blank=True, max_length=32, verbose_name="national code (CIN)"),
        ),
        migrations.AddField(
            model_name="document",
            name="sort_name_en",
            field=models.BinaryField(default=b""),
        ),
        migrations.AddField(
            model_name="document",
            name="was_used",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="event",
            name="event_type",
            field=models.CharField(
                blank=True,
                choices=[
                    ("sagra", "Food festival (sagra)"),
                    ("fair", "Fair"),
                    ("market", "Market"),
                    ("concert", "Concert"),
                    ("show", "Show"),
                    ("exhibition", "Exhibition"),
                    ("religious_feast", "Religious feast"),
                    ("reenactment", "Re-enactment"),
                    ("sport", "Sport"),
                    ("walk_or_visit", "Walk or visit"),
                    ("course_or_talk", "Course or talk"),
                    ("children", "For children"),
                    ("other", "Other"),
                ],
                max_length=20,
                verbose_name="type of event",
            ),
        ),
        migrations.AddField(
            model_name="event",
            name="parent",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="children",
                to="catalog.event",
                verbose_name="part of",
            ),
        ),
        migrations.AddField(
            model_name="mediafile",
            name="rendition",
            field=models.BinaryField(default=b""),
        ),
        migrations.AddField(
            model_name="mediaresource",
            name="alt",
            field=catalog.models.fields.CaptionField(
                blank=True, null=True, verbose_name="alternative text"
            ),
        ),
        migrations.AddField(
            model_name="mediaresource",
            name="credit",
            field=catalog.models.fields.CaptionField(blank=True, null=True, verbose_name="credit"),
        ),
        migrations.AddField(
            model_name="mediaresource",
            name="rendition_digest",
            field=models.CharField(blank=True, editable=False, max_length=64),
        ),
        migrations.AddField(
            model_name="recurrence",
            name="duration",
            field=models.PositiveIntegerField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(527040),
                ],
                verbose_name="length of each date, in minutes",
            ),
        ),
        migrations.AddField(
            model_name="schedule",
            name="cancelled_dates",
            field=catalog.models.fields.CancelledDatesField(
                blank=True, default=list, verbose_name="dates called off"
            ),
        ),
        migrations.AlterField(
            model_name="accommodation",
            name="beds",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="beds"),
        ),
        migrations.AlterField(
            model_name="accommodation",
            name="rooms",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="rooms"),
        ),
        migrations.AlterField(
            model_name="event",
            name="capacity",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="capacity"),
        ),
        migrations.AlterField(
            model_name="itinerary",
            name="max_duration",
            field=models.PositiveBigIntegerField(
                blank=True, null=True, verbose_name="longest duration, in minutes"
            ),
        ),
        migrations.AlterField(
            model_name="itinerary",
            name="min_duration",
            field=models.PositiveBigIntegerField(
                blank=True, null=True, verbose_name="shortest duration, in minutes"
            ),
        ),
        migrations.AlterField(
            model_name="itinerarystep",
            name="max_duration",
            field=models.PositiveBigIntegerField(
                blank=True, null=True, verbose_name="longest duration, in minutes"
            ),
        ),
        migrations.AlterField(
            model_name="itinerarystep",
            name="min_duration",
            field=models.PositiveBigIntegerField(
                blank=True, null=True, verbose_name="shortest duration, in minutes"
            ),
        ),
        migrations.AlterField(
            model_name="route",
            name="max_duration",
            field=models.PositiveBigIntegerField(
                blank=True, null=True, verbose_name="longest duration, in minutes"
            ),
        ),
        migrations.AlterField(
            model_name="route",
            name="min_duration",
            field=models.PositiveBigIntegerField(
                blank=True, null=True, verbose_name="shortest duration, in minutes"
            ),
        ),
        migrations.AlterField(
            model_name="venue",
            name="building_floors",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="floors"),
        ),
        migrations.AlterField(
            model_name="venue",
            name="building_year",
            field=models.BigIntegerField(blank=True, null=True, verbose_name="year built"),
        ),
        migrations.AlterField(
            model_name="venue",
            name="capacity",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="capacity"),
        ),
        migrations.AlterField(
            model_name="venue",
            name="last_renew_building_year",
            field=models.BigIntegerField(blank=True, null=True, verbose_name="year last renovated"),
        ),
    ]
