"""Sending samples, and judging what comes back. Each check returns the faults that it finds."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from io import BytesIO
from urllib.parse import urlencode
from zipfile import ZipFile

from django.db import connection

from tenants.models import DomainOwned
from tests.isolation.samples import HOMES, NORTH, OURS, Sample, Upload, filled, places
from tests.isolation.scene import rolled_back, scoped_tables, stored_rows
from tests.routes import Route

WRITE = re.compile(r'(?:INTO|UPDATE|DELETE FROM) "?(\w+)')
#: What differs between two answers to one request.
NOISE = re.compile(r'csrfmiddlewaretoken" value="\w+|nonce="[^"]+')


@dataclass(frozen=True)
class Probe:
    route: Route
    sample: Sample
    caller: str
    #: The home whose values take the place of `swapped`. Every other value is `NORTH`'s.
    target: str = NORTH
    swapped: tuple = ()
    aim: str = "as it is"

    def __str__(self):
        return f"{self.route} {list(self.sample.query)}, {self.aim}, by {self.caller}"

    def values(self):
        parts = {name: getattr(self.sample, name) for name in ("path", "query", "body")}
        return [(path, value) for path, value in places(parts) if value.is_swapped]

    def variants(self):
        for query in self.sample.variants:
            yield replace(self, sample=replace(self.sample, query=self.sample.query | query))


@dataclass(frozen=True)
class Answer:
    status: int
    text: str
    #: Each row that the request wrote, as it left it: `None` if it deleted it.
    written: dict


class Prober:
    def __init__(self, scene):
        self.scene = scene
        self.value = cache(lambda own, home: own.of(scene.homes[home]))

    def hidden_from(self, probe):
        allowed = probe.sample.audience.homes_of(self.scene.callers[probe.caller])
        return tuple(home for home in HOMES if home not in allowed)

    # What to send

    def wholly_foreign(self, probe):
        """The request aimed at the nearest home that its caller may not reach."""
        values = tuple(value for _, value in probe.values())
        target = next(iter(self.hidden_from(probe)), NORTH)
        if any(self.value(value, target) is None for value in values):
            target = self.hidden_from(probe)[-1]
        return replace(probe, target=target, swapped=values, aim=f"aimed at {target}")

    def each_value_foreign(self, probe, homes):
        """One value at a time becomes that of the first of `homes` that is hidden and differs."""
        for path, value in probe.values():
            for home in filter(self.hidden_from(probe).__contains__, homes):
                if self.value(value, home) not in (None, self.value(value, NORTH)):
                    aim = f"{'.'.join(map(str, path))} of {home}"
                    yield replace(probe, target=home, swapped=(value,), aim=aim)
                    break

    def send(self, probe, watch=True):
        def resolve(value):
            return self.value(value, probe.target if value in probe.swapped else NORTH)

        sample, method = probe.sample, probe.route.method.lower()
        path, query, body = filled([sample.path, sample.query, sample.body], resolve)
        url = f"{probe.route.path.format(**path)}?{urlencode(query)}"
        is_upload = isinstance(body, dict) and isinstance(sample.body.get("file"), Upload)
        arguments = () if method == "get" else (body, "multipart" if is_upload else "json")
        tables = set()

        def note(execute, sql, *rest):
            tables.update(WRITE.findall(sql))
            return execute(sql, *rest)

        with rolled_back():
            with connection.execute_wrapper(note):
                response = getattr(self.scene.callers[probe.caller].api, method)(url, *arguments)
                text = _readable(response.getvalue())
            # An import's bulk inserts go round the wrapper.
            written = self._written(scoped_tables() if is_upload else tables) if watch else {}
        return Answer(response.status_code, text, written)

    def _written(self, tables):
        if not tables:
            return {}
        before = {key: row for key, row in self.scene.rows.items() if key[0] in tables}
        after = stored_rows(tables)
        return {key: after.get(key) for key in before | after if before.get(key) != after.get(key)}

    # What must hold

    def failures(self, probe, answer):
        """An owner's request works, or else a refusal of the same request would prove nothing."""
        expected = probe.sample.shows or self.scene.homes[NORTH].marker
        if answer.status >= 300 or not (expected.lower() in answer.text or answer.written):
            yield f"{probe}: does not work: {answer.status} {answer.text[:300]}"

    def leaks(self, probes, must_work=False):
        """Hidden rows are not shown or written, and the answer is the same without them."""
        answered = defaultdict(list)
        for probe in probes:
            answer, hidden = self.send(probe), self.hidden_from(probe)
            if must_work:
                yield from self.failures(probe, answer)
            yield from self._traces(probe, answer, hidden)
            if probe.sample.admits_existence:
                hidden = tuple(name for name in hidden if name not in OURS)
            if hidden and answer.status != 401:
                answered[hidden].append((probe, answer))
        for hidden, pairs in answered.items():
            with self.scene.without(hidden):
                for probe, answer in pairs:
                    alone = self.send(probe, watch=False)
                    is_new = answer.status < 300 and answer.written  # It has ids of its own.
                    if answer.status != alone.status or not (is_new or answer.text == alone.text):
                        both = [f"{each.status} {each.text[:200]}" for each in (answer, alone)]
                        yield f"{probe}: depends on hidden rows: {both}"

    def _traces(self, probe, answer, hidden):
        for home in map(self.scene.homes.get, hidden):
            if home.marker in answer.text:
                yield f"{probe}: shows {home.name}"
            for table in self._tables_touched(home, answer.written):
                yield f"{probe}: writes {table} of {home.name}"

    def _tables_touched(self, home, written):
        tables, place = scoped_tables(), (home.tenant.pk, home.domain and home.domain.pk)
        for (table, pk), row in written.items():
            if (table, pk) == self.scene.counter:
                continue
            model, row = tables[table], row or {}
            links = {
                (field.related_model._meta.db_table, row.get(field.column))
                for field in model._meta.concrete_fields
                if field.is_relation
            }
            is_in_it = (row.get("tenant_id"), row.get("domain_id")) == place
            if {(table, pk), *links} & home.keys or (is_in_it and issubclass(model, DomainOwned)):
                yield table


def _readable(content):
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as workbook:
            parts = [name for name in workbook.namelist() if not name.startswith("docProps")]
            content = b"".join(map(workbook.read, parts))
    return NOISE.sub("", content.decode(errors="replace")).lower()
