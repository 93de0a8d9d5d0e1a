"""Every setting, given empty, padded, with a comment, and wrong."""

import os
import re
import runpy
import subprocess
import sys
from io import StringIO
from pathlib import Path
from unittest.mock import patch

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command

ROOT = Path(__file__).parents[2]
#: A good value that is not the default, and a bad one. Free text has no bad one but two lines.
VALUES = {
    "APP_ENV": ("production", "prod"),
    "SECRET_KEY": ("$ecret#key", "two\nlines"),
    "ALLOWED_HOSTS": ("a.example.org, .b.example.org", "https://a.example.org"),
    "UNPLI_DATA_DIR": ("elsewhere", "two\nlines"),
    "DATABASE_URL": ("postgres://unpli:hunter2@db/unpli", "postgre://unpli:hunter2@db/unpli"),
    "REDIS_URL": ("redis://:hunter2@cache/1", "hunter2@cache:6379"),
    "REDIS_PREFIX": ("staging", "two words"),
    "TIME_ZONE": ("Europe/Paris", "Roma"),
    "DEFAULT_TENANT": ("veneto", "Pro Loco"),
    "CORS_ALLOWED_ORIGINS": ("https://a.example.org, http://localhost:3000", "a.example.org"),
    "METRICS_TOKEN": ("hunter2", "two\nlines"),
    "PASSWORD_RESET_URL": ("https://app.example.org/#/reset", "app.example.org"),
    "EMAIL_URL": ("smtp+tls://me:hunter2@mail:587", "smpt://me:hunter2@mail"),
    "DEFAULT_FROM_EMAIL": ("Pro Loco <info@example.org>", "info"),
    "MAP_TILE_URL": ("https://tiles.example.org/{z}/{x}/{y}.png", "tiles.example.org"),
    "MAP_ATTRIBUTION": ("&#169; Regione", "two\nlines"),
    "HACCP_TARGET_RANGES": ('{"freezer": [-25, -12]}', '{"freezer": -25}'),
    **dict.fromkeys(("API_RATE_LIMIT", "STRUCTURES_RATE_LIMIT"), ("7/m", "7 a minute")),
    **dict.fromkeys(("RATELIMIT_ENABLE", "LOG_REQUESTS", "ALLOW_REGISTRATION"), ("Off", "ture")),
    **dict.fromkeys(
        ("DEBUG", "SECURE_SSL_REDIRECT", "CROSS_SITE_COOKIES", "ALLOW_NON_ADMIN_STRUCTURE_EDIT"),
        ("true", "ture"),
    ),
    **dict.fromkeys(
        (
            *("DATABASE_POOL_SIZE", "WRITE_WAIT_SECONDS", "TRUSTED_PROXY_COUNT", "BEARER_TTL_DAYS"),
            "READ_CACHE_MB",
            *("ACCESS_TTL_MIN", "REFRESH_TTL_DAYS", "PASSWORD_RESET_TTL_MINUTES"),
            *("SLOW_CLIENT_SECONDS", "KEEP_ALIVE_SECONDS", "AUDIT_RETENTION_DAYS"),
        ),
        ("7", "-1"),
    ),
    **dict.fromkeys(
        (
            *(
                "DEFAULT_BASE_LAT",
                "DEFAULT_BASE_LON",
                "COST_BAND_CHEAP_MAX",
                "COST_BAND_MEDIUM_MAX",
            ),
            *("SCENARIO_MARGIN_BEST", "SCENARIO_MARGIN_WORST"),
        ),
        ("0.5", "nan"),
    ),
}
BESIDE = {
    "APP_ENV": {"SECRET_KEY": "key", "ALLOWED_HOSTS": "a"},
    "DATABASE_POOL_SIZE": {"DATABASE_URL": "postgres:///unpli"},
}


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def settings(**environment):
        with patch.dict(os.environ, environment, clear=True):
            found = runpy.run_path(str(ROOT / "unpli/settings.py"))
        return {name: value for name, value in found.items() if name.isupper() and name != "UNFOLD"}

    return settings


def test_the_table_has_every_setting_of_the_code_and_of_the_manual():
    code = "".join((ROOT / f"unpli/{name}.py").read_text() for name in ("settings", "environment"))
    manual = re.findall(r"^\|(.*?)\|", (ROOT / "docs/configuration.md").read_text(), re.MULTILINE)
    assert set(re.findall(r'(?:env\.\w+|setting|whole_number)\(\s*"([A-Z_]+)"', code)) == set(
        VALUES
    )
    assert set(re.findall("`([A-Z_]+)`", " ".join(manual))) == set(VALUES)


@pytest.mark.parametrize("name", VALUES)
def test_a_setting_is_read_as_meant_or_stops_the_start(load, tmp_path, name):
    (good, bad), beside = VALUES[name], BESIDE.get(name, {})
    default, meant = load(**beside), load(**beside, **{name: good})
    assert meant != default
    for typed in (f"  {good}\t", f"{good} # a note", f"'{good}'  # a note"):
        assert load(**beside, **{name: typed}) == meant
    for empty in ("", "  ", " # a note"):
        if name == "APP_ENV":
            with pytest.raises(ImproperlyConfigured, match=r"^APP_ENV must be .* is empty"):
                load(**beside, **{name: empty})
            continue
        found = load(**beside, **{name: empty})
        assert found["MAP_TILE_URL"] == "" if name == "MAP_TILE_URL" else found == default
    with pytest.raises(ImproperlyConfigured, match=f"^{name} must be") as refusal:
        load(**beside, **{name: bad})
    assert "hunter2" not in str(refusal.value)
    (tmp_path / ".env").write_text(f"\ufeff# Ours\r\n\r\n export {name} = {good} # a note\r\n")
    assert load(**beside) == meant
    for miscased in (name.lower(), name.title()):
        (tmp_path / ".env").write_text(f"other_tool=1\n{miscased}={good}")
        with pytest.raises(ImproperlyConfigured, match=f"^Line 2 .* {miscased}: .* as {name}.$"):
            load(**beside)
    (tmp_path / ".env").write_text("other_tool=1")
    assert load(**beside) == default


def test_values_come_out_whole(load):
    found = load(**{name: VALUES[name][0] for name in ("SECRET_KEY", "ALLOWED_HOSTS")})
    assert found["SECRET_KEY"] == "$ecret#key"
    assert found["ALLOWED_HOSTS"] == ["a.example.org", ".b.example.org"]
    assert load(SECRET_KEY='"a # b"')["SECRET_KEY"] == "a # b"


@pytest.mark.parametrize(
    ("url", "port", "is_implicit"),
    [
        ("smtps://mail:465", 465, True),
        ("smtps://mail", 465, True),
        ("smtps://mail:587", 587, False),
    ],
)
def test_port_465_is_implicit_tls(load, url, port, is_implicit):
    found = load(EMAIL_URL=url)
    assert (found["EMAIL_PORT"], found.get("EMAIL_USE_SSL", False)) == (port, is_implicit)
    assert found["EMAIL_USE_TLS"] is not is_implicit


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("DEBUG=ture", "DEBUG must be true or false."),
        ("app_env=production", "Line 1 of .env has app_env: write it as APP_ENV."),
        ("hunter2", "Line 1 of .env is not NAME=value."),
    ],
)
def test_the_command_says_why_it_cannot_start_in_one_line(tmp_path, line, message):
    (tmp_path / ".env").write_text(line)
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "unpli.settings"}
    command = [sys.executable, str(ROOT / "manage.py"), "serve"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, f"Cannot start: {message}\n")


@pytest.mark.parametrize(
    ("is_production", "key", "warns"),
    [
        (True, "short", True),
        (True, "ab" * 40, True),
        (True, "abcde" * 10, False),
        (False, "short", False),
    ],
)
def test_migrate_and_serve_warn_of_a_weak_key_in_production(
    db, settings, is_production, key, warns
):
    settings.PRODUCTION, settings.SECRET_KEY = is_production, key
    migrating, serving = StringIO(), StringIO()
    call_command("migrate", "--check", skip_checks=False, stderr=migrating)
    with pytest.raises(CommandError, match="Several workers"):  # Stops it before it listens.
        call_command("serve", "--workers=2", skip_checks=False, stderr=serving)
    for said in (migrating.getvalue(), serving.getvalue()):
        assert ("SECRET_KEY is weak" in said) is warns
        assert key not in said
