"""Loading an archive. It is checked as any file is: it may have been edited, or cut short."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from itertools import count, groupby
from typing import IO, Any
from uuid import uuid4
from zipfile import BadZipFile, ZipFile

import orjson
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, transaction
from django.utils.translation import gettext as _

from catalog.models import MediaFile, MediaResource
from catalog.models.terms import Term, term_key
from catalog.services.media import MAX_FILE_BYTES, digests_of, mime_type_of, publishable_files
from catalog.transfer.archive.format import (
    DIGESTS,
    FORMAT,
    LATER_COLUMNS,
    MANIFEST,
    MODELS,
    file_name,
)
from tenants.models import Domain, Tenant
from tenants.scoping import all_tenants, current_scope
from tenants.writes import lock_tenant
from tenants.writes.bulk import BulkWrites, bulk_writes
from tenants.writes.rows import Row
from unpli.core.bulk import chunks
from unpli.core.tables import FileRefused, limits
from unpli.core.text import clean

_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, RuntimeError),
    *(ValueError, TypeError, LookupError, AttributeError, OverflowError),
    *(ValidationError, IntegrityError, DataError),
)


@contextmanager
def opened(source: IO[bytes]) -> Iterator["Archive"]:
    """The archive, inside one transaction. Whatever is wrong with it raises `FileRefused`."""
    archive = None
    try:
        with ZipFile(source) as zipped, transaction.atomic():
            yield (archive := Archive(zipped))
    except _DAMAGE as error:
        if archive is None:
            raise FileRefused(_("The file is not an archive made by export_content.")) from None
        details = {"where": archive.position, "problem": error}
        raise FileRefused(
            _("The archive is damaged, at %(where)s: %(problem)s") % details
        ) from None


class Archive:
    def __init__(self, zipped: ZipFile) -> None:
        self.zipped = zipped
        self.position = MANIFEST
        self.manifest = orjson.loads(self._read(MANIFEST, limits.MAX_BYTES))
        if self.manifest["format"] != FORMAT:
            raise FileRefused(_("The archive was made by another version, and cannot be read."))
        self.tenant = Tenant(**{name: self.manifest["tenant"][name] for name in ("slug", "name")})
        self.tenant.clean_fields()
        #: For each model, the new id of each old one.
        self.ids: dict[Any, dict[Any, Any]] = {}

    def load(self, append: bool = False) -> dict[str, int]:
        """Into the scope: all into its domain if it has one, else into domains of the same slugs.

        It returns how many rows each resource got.
        """
        lock_tenant(current_scope().tenant_id)
        self.ids = {Domain: self._domains(), **{model: {} for model in MODELS.values()}}
        if not append:
            _require_empty(set(self.ids[Domain].values()) - {None} or {None})
        for name, model in MODELS.items():
            # An event is checked against its parent, which must be stored by then.
            for _is_child, group in groupby(self._rows(f"{name}.jsonl"), _has_parent):
                for rows in chunks(group, 1000):
                    self._load(model, rows)
        return {name: len(self.ids[model]) for name, model in MODELS.items()}

    def _domains(self) -> dict[int | None, int | None]:
        target = current_scope().domain_id
        ids: dict[int | None, int | None] = {None: target}
        known = dict(Domain.objects.values_list("slug", "pk"))
        for each in self.manifest["domains"]:
            domain = Domain(**{name: each[name] for name in ("slug", "name", "is_active")})
            if not (target or domain.slug in known):
                domain.clean_fields(exclude=["tenant"])
                domain.save()
            ids[each["id"]] = target or known.get(domain.slug, domain.pk)
        return ids

    def _rows(self, name: str) -> Iterator[tuple[str, Row]]:
        with self.zipped.open(name) as lines:
            for number in count(1):
                self.position = _("%(file)s, line %(line)d") % {"file": name, "line": number}
                if not (line := lines.readline(limits.MAX_BYTES)):
                    return
                yield self.position, orjson.loads(line)

    def _load(self, model: Any, rows: list[tuple[str, Row]]) -> None:
        terms = _terms_in_scope(model)
        uploaded = []
        with bulk_writes() as writes:
            for position, row in rows:
                self.position = position
                values = self._values(model, row)
                if issubclass(model, Term):
                    if (term := (values["domain_id"], values["key"])) in terms:
                        continue
                    terms.add(term)
                pk = self.ids[model][row["id"]] = writes.create(model, values)
                self._link(model, pk, row, writes)
                if any(values.get(name) for name in DIGESTS.values()):
                    uploaded.append((self.position, pk, values))
        for position, pk, values in uploaded:
            self.position = position
            files = publishable_files(*(self._file(values[name]) for name in DIGESTS.values()))
            MediaFile.objects.create(media_id=pk, **files)
            MediaResource.objects.filter(pk=pk).update(**digests_of(files))

    def _values(self, model: Any, row: Row) -> Row:
        values = {}
        for field in model._meta.concrete_fields:
            if field.name in ("id", "tenant"):
                continue
            is_absent = field.attname in LATER_COLUMNS and field.attname not in row
            value = field.get_default() if is_absent else row[field.attname]
            if field.is_relation:
                value = self._new_id(field, value)
            elif not (field.null and value is None):
                value = field.clean(clean(value) if isinstance(value, str) else value, None)
            values[field.attname] = value
        if issubclass(model, Term):
            return values | {"key": term_key(values["name"])}
        model(**values).clean()
        if model is MediaResource:
            with all_tenants():  # The key is in the file's URL, so it is kept if it can be.
                is_taken = model.objects.filter(file_key=values["file_key"]).exists()
            values["file_key"] = uuid4() if is_taken else values["file_key"]
        return values

    def _link(self, model: Any, pk: int, row: Row, writes: BulkWrites) -> None:
        for field in model._meta.many_to_many:
            for target in row[field.name]:
                writes.link(field, pk, self._new_id(field, target))

    def _new_id(self, field: Any, old: int | None) -> Any:
        known = self.ids[field.related_model]
        if old not in known and not (old is None and field.null and not field.many_to_many):
            raise ValueError(_("%s links to a record that is not in the archive.") % field.name)
        return known.get(old)

    def _file(self, digest: str) -> bytes:
        content = self._read(file_name(digest), MAX_FILE_BYTES) if digest else b""
        if digest and (sha256(content).hexdigest() != digest or not mime_type_of(content)):
            raise ValueError(_("Its file is not the one that was exported."))
        return content

    def _read(self, name: str, limit: int) -> bytes:
        with self.zipped.open(name) as member:
            return member.read(limit + 1)


def _has_parent(line: tuple[str, Row]) -> bool:
    return bool(line[1].get("parent_id"))


def _terms_in_scope(model: Any) -> set[tuple[int | None, str]]:
    return set(model.objects.values_list("domain", "key")) if issubclass(model, Term) else set()


def _require_empty(domain_ids: set[Any]) -> None:
    """Rows get new ids, so a second load would make each of them twice."""
    for model in MODELS.values():
        if not issubclass(model, Term) and any(
            model.objects.filter(domain=pk).exists() for pk in domain_ids
        ):
            raise FileRefused(
                _("There is content here already. To add the archive's to it, use --append.")
            )
