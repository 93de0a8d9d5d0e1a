from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("catalog", "0002_trigram_index")]

    operations = [migrations.RenameModel("Edition", "DocumentFingerprint")]
