from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class CatalogConfig(AppConfig):
    name = "catalog"
    verbose_name = _("Tourist content")
    #: For `restore`. Older backups know the model by the second name.
    filled_by_migrate = ("DocumentFingerprint", "Edition")

    def ready(self) -> None:
        import_module("catalog.bin.keeping")  # First: it reads the documents of deleted rows.
        import_module("catalog.documents.triggers")
        import_module("catalog.services.renaming")
