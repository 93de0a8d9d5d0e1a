"""A file input that loses nothing: a browser cannot refill one, so the server keeps the file."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.translation import gettext as _

from tenants.models import KeptUpload
from tenants.writes.actor import current_actor
from unpli.core.text import clean

KEPT_FOR_EACH_PERSON = 10
#: In place of a file that a form names, and that is no longer kept.
GONE = object()


class Upload(forms.FileInput):
    """A file, beside the pictures that are there already."""

    template_name = "office/upload.html"
    thumbnails: Any = ()
    #: What the form was sent with. Each form has its own copy of the widget.
    file: Any = None
    kept: KeptUpload | None = None

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        if self.file is None:
            self.file = files.get(name) or self._kept_file(data.get(f"{name}-kept"))
        return self.file

    def _kept_file(self, key: str | None) -> Any:
        if not key:
            return None
        try:
            self.kept = KeptUpload.objects.get(user=_sender(), pk=key)
        except (KeptUpload.DoesNotExist, ValidationError):
            return GONE
        return SimpleUploadedFile(self.kept.name, bytes(self.kept.content))

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        """Only a form that was refused is drawn again with its file."""
        is_refused = self.file is GONE or "aria-invalid" in (attrs or {})
        if self.file and not (is_refused or self.kept):
            self.kept = _keep(self.file)
        own = {"thumbnails": self.thumbnails, "kept": None if is_refused else self.kept}
        return super().get_context(name, value, attrs) | own


def _sender() -> Any:
    return current_actor().user_uuid


def _keep(file: Any) -> KeptUpload:
    file.seek(0)
    sender = _sender()
    newest = KeptUpload.objects.filter(user=sender).order_by("-created_at")
    surplus = list(newest.values_list("pk", flat=True)[KEPT_FOR_EACH_PERSON - 1 :])
    KeptUpload.objects.filter(pk__in=surplus).delete()
    return KeptUpload.objects.create(user_id=sender, name=clean(file.name), content=file.read())


class UploadField(forms.FileField):
    def __init__(self, accept: str, **kwargs: Any) -> None:
        super().__init__(required=False, widget=Upload({"accept": accept}), **kwargs)

    def to_python(self, data: Any) -> Any:
        if data is GONE:
            raise ValidationError(_("The file that you sent is no longer here. Choose it again."))
        if file := super().to_python(data):
            file.seek(0)  # A form whose write was refused is built a second time.
        return file
