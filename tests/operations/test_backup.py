"""Backups of a real, running installation, restored into others."""

import gzip
import os
import re
import stat
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import orjson
import pytest
from django.core.management import CommandError, call_command

from benchmarks.installation import installation, unmigrated_installation
from drill.calls import call, event, sign_in

COOK = {"email": "responsabile@carate-brianza.unpli.test", "password": "password"}
LEADER = {"email": "capo@scout.unpli.test", "password": "password"}
PRIVATE = ("events", "stores", "routes", "media-resources", "tags", "api-tokens", "me")


def answers(server, tokens):
    requests = [
        *((f"/api/{path}", tokens.operator) for path in PRIVATE),
        *((f"/api/public/{path}", tokens.public) for path in ("events?q=brianza", "changes")),
        ("/api/e015/itineraries?tenant_id=1&period=all&format=json",),
        ("/api/v1/structures/search?sort=distance",),
        *((f"/api/v1/{path}", tokens.leader) for path in ("events", "quotes/1")),
        *(
            (f"/api/{path}", tokens.cook)
            for path in ("departments", "conservation-points", "staff")
        ),
    ]
    found = {request[0]: call(server, *request) for request in requests}
    assert {path: each.status for path, each in found.items()} == dict.fromkeys(found, 200)
    bodies = {p: orjson.loads(a.body.replace(server.url.encode(), b"")) for p, a in found.items()}
    return {path: _timeless(body) for path, body in bodies.items()}


def _timeless(body):
    return {k: v for k, v in body.items() if k != "timestamp"} if isinstance(body, dict) else body


@pytest.fixture(scope="module")
def source():
    """A SQLite demo with its answers, backed up once at rest and once under writes."""
    with installation(DATABASE_URL="", RATELIMIT_ENABLE="false") as site:
        public = re.search(r"tenant-wide\): (\S+)", site.manage("seed"))[1]
        with site.serve() as server:
            cook, leader = (
                call(server, "/api/v1/auth/login", body=person).json["access_token"]
                for person in (COOK, LEADER)
            )
            tokens = SimpleNamespace(
                operator=sign_in(server), public=public, cook=cook, leader=leader
            )
            pk = call(server, "/api/media-resources", tokens.operator).json["data"][0]["id"]
            call(server, f"/api/media-resources/{pk}", tokens.operator, method="DELETE")
            expected = answers(server, tokens)
            site.manage("backup", "quiet.gz")
            with ThreadPoolExecutor() as threads:
                busy = threads.submit(site.manage, "backup", "busy.gz")
                while not busy.done():
                    assert call(server, "/api/events", tokens.operator, event("busy")).status == 201
                busy.result()
        yield SimpleNamespace(
            site=site, tokens=tokens, expected=expected, file=site.folder / "quiet.gz"
        )


def rows_by_table(path):
    tables = {}
    for line in list(map(orjson.loads, gzip.decompress(path.read_bytes()).splitlines()))[1:-1]:
        if isinstance(line, dict):
            rows = tables[line["table"]] = []
            columns = line["columns"]
        else:
            rows.append(dict(zip(columns, line, strict=True)))
    return tables


def test_a_restored_installation_is_the_same(source):
    """Into PostgreSQL where DATABASE_URL names it, which is how an installation moves there."""
    with unmigrated_installation(RATELIMIT_ENABLE="false") as target:
        assert "Restored" in target.manage("restore", str(source.file))
        target.manage("backup", "again.gz")
        again, original = rows_by_table(target.folder / "again.gz"), rows_by_table(source.file)
        [binned] = again["catalog_binentry"]
        assert binned["record_id"] in (file["media_id"] for file in again["catalog_mediafile"])
        assert {name: sorted(rows, key=key_of) for name, rows in again.items()} == {
            name: sorted(rows, key=key_of) for name, rows in original.items()
        }
        with target.serve() as server:
            assert answers(server, source.tokens) == source.expected
            made = call(server, "/api/events", sign_in(server), event("after")).json
            assert made["id"] == max(row["id"] for row in original["catalog_event"]) + 1


def key_of(row):
    return str(next(iter(row.values())))


def test_a_backup_under_writes_is_one_moment(source):
    tables = rows_by_table(source.site.folder / "busy.gz")
    events = [row for row in tables["catalog_event"] if row["name"]["it"] == "Drill busy"]
    schedules = [row for row in tables["catalog_schedule"] if row["name"] == "Drill busy"]
    audited = [row for row in tables["tenants_auditentry"] if row["table"] == "catalog_event"]
    assert {row["schedule_id"] for row in events} == {row["id"] for row in schedules} != set()
    assert {int(row["record_id"]) for row in audited} == {
        row["id"] for row in tables["catalog_event"]
    }
    assert stat.S_IMODE(source.file.stat().st_mode) == 0o600


def test_an_older_backup_is_migrated_forward(source, tmp_path):
    header, rest = gzip.decompress(source.file.read_bytes()).split(b"\n", 1)
    older = orjson.loads(header)
    older["migrations"].remove(["catalog", "0002_trigram_index"])
    (tmp_path / "older.gz").write_bytes(gzip.compress(orjson.dumps(older) + b"\n" + rest, 1))
    with installation(RATELIMIT_ENABLE="false") as target:
        target.manage("restore", str(tmp_path / "older.gz"))
        with target.serve() as server:
            assert answers(server, source.tokens) == source.expected


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: data[:-8] + os.urandom(8), "damaged"),
        (lambda data: gzip.compress(gzip.decompress(data).rpartition(b'{"end"')[0], 1), "end mark"),
        (lambda data: b"name;date\n", "not a backup"),
        (lambda data: b"", "not a backup"),
        (
            lambda data: gzip.compress(gzip.decompress(data).replace(b"0002_tri", b"0099_tri"), 1),
            "later release",
        ),
        (lambda data: data, "has data already"),
    ],
    ids=["cut", "altered", "unfinished", "other", "empty", "newer", "in use"],
)
def test_a_restore_that_cannot_succeed_changes_nothing(
    source, world, operator, tmp_path, damage, cause
):
    (path := tmp_path / "backup.gz").write_bytes(damage(source.file.read_bytes()))
    with pytest.raises(CommandError, match=cause):
        call_command("restore", path)
    assert operator.read("/api/me")["email"] == world.a.north_user.email
