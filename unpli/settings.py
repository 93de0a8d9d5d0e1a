"""Settings. Those read from the environment are listed in docs/configuration.md."""

from datetime import timedelta
from hashlib import sha256
from pathlib import Path
from urllib.parse import urlsplit

from corsheaders.defaults import default_headers
from django.core.exceptions import ImproperlyConfigured
from django.templatetags.static import static

from unpli import environment as env
from unpli.api_guide import GUIDE
from unpli.environment import database, stored_secret_key

env.read_env_file(Path(".env"))

# Installation

if env.text_of("APP_ENV") == "":  # Its default is the less safe one.
    raise ImproperlyConfigured("APP_ENV must be development or production, and is empty.")
APP_ENV = env.text("APP_ENV", "development", "development|production", "development or production")
PRODUCTION = APP_ENV == "production"
if PRODUCTION and not (env.text("SECRET_KEY") and env.text("ALLOWED_HOSTS")):
    raise ImproperlyConfigured("APP_ENV=production needs SECRET_KEY and ALLOWED_HOSTS.")

DATA_DIR = Path(env.text("UNPLI_DATA_DIR", "var")).resolve()
DATA_DIR.mkdir(parents=True, exist_ok=True)
DEBUG = env.flag("DEBUG", False)
SECRET_KEY_IS_GENERATED = not env.text("SECRET_KEY")
SECRET_KEY = stored_secret_key(DATA_DIR) if SECRET_KEY_IS_GENERATED else env.text("SECRET_KEY")
ALLOWED_HOSTS = env.texts(
    "ALLOWED_HOSTS",
    ["localhost", "127.0.0.1", "[::1]"],
    r"\*|[\w.-]+|\[[\w:.]+\]",
    "host names, with no scheme or port",
)
TRUSTED_PROXY_COUNT = env.whole_number("TRUSTED_PROXY_COUNT", 0, least=0)
DEFAULT_TENANT = env.text("DEFAULT_TENANT", "", r"[\w-]+", "a tenant's slug")
DEMO_FIXTURES = Path(__file__).resolve().parent.parent / "fixtures" / "demo"
ALLOW_REGISTRATION = env.flag("ALLOW_REGISTRATION", not PRODUCTION)

# Django

INSTALLED_APPS = [
    "unpli",
    "tenants",
    "catalog",
    "structures",
    "haccp",
    "agenda",
    "unfold",
    "django.contrib.admin",
    "tenants.apps.AuthConfig",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "corsheaders",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]
MIDDLEWARE = [
    "unpli.monitoring.MonitoringMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "public_api.kept_pages.KeptPagesMiddleware",
    "unpli.static_files.StaticFilesMiddleware",
    "unpli.core.middleware.OptionalSlashMiddleware",
    "unpli.shared_paths.SharedPathsMiddleware",
    "unpli.core.middleware.OpenReadsCorsMiddleware",
    "csp.middleware.CSPMiddleware",
    "unpli.outages.OutageMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "tenants.middleware.DeviceCookieMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "tenants.middleware.ScopeMiddleware",
]
ROOT_URLCONF = "unpli.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
LANGUAGE_CODE = "en"
LANGUAGES = [("it", "Italiano"), ("en", "English")]
FORMAT_MODULE_PATH = "unpli.formats"
TIME_ZONE = env.time_zone("TIME_ZONE", "Europe/Rome")

# Static files are served from the packages themselves, so there is nothing to collect.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 7 * 86_400  # For a URL with no version, as a font's.
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "unpli.static_files.VersionedStorage"},
}

# Monitoring

METRICS_TOKEN = env.text("METRICS_TOKEN")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "unpli.logs.JsonFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "ERROR"},
        "unpli.upgrade": {"level": "INFO"},
        "unpli.requests": {"level": "INFO" if env.flag("LOG_REQUESTS", True) else "WARNING"},
    },
}

# Storage

WRITE_WAIT_SECONDS = env.whole_number("WRITE_WAIT_SECONDS", 15, least=0)
DATABASES = {"default": database(DATA_DIR, WRITE_WAIT_SECONDS)}
READ_CACHE_MB = env.whole_number("READ_CACHE_MB", 64, least=0)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.url("REDIS_URL", ("redis", "rediss", "unix"))
# Pub/Sub ignores Redis's database numbers, so installations are told apart by a prefix.
_installation = sha256(f"{DATABASES['default']['NAME']} {urlsplit(REDIS_URL).path}".encode())
REDIS_PREFIX = env.text(
    "REDIS_PREFIX", f"unpli-{_installation.hexdigest()[:8]}", r"[\w.:-]+", "one word"
)
CACHES = {
    "default": {
        "BACKEND": "unpli.core.counters.SharedCounters",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": REDIS_PREFIX,
    }
    if REDIS_URL
    else {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}
CHANNEL_LAYERS = {
    "default": {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {
            "hosts": [{"address": REDIS_URL, "socket_connect_timeout": 2}],
            "prefix": REDIS_PREFIX,
        },
    }
    if REDIS_URL
    else {"BACKEND": "channels.layers.InMemoryChannelLayer", "CONFIG": {"capacity": 10_000}}
}
WEBSOCKET_APPLICATION = "haccp.live.consumers.application"

# Mail

globals().update(env.mail("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.text(
    "DEFAULT_FROM_EMAIL", "UNPLI <noreply@localhost>", ".+@.+", "an e-mail address"
)

# Identity

AUTH_USER_MODEL = "tenants.User"
AUTHENTICATION_BACKENDS = ["tenants.credentials.backend.SignInBackend"]
PASSWORD_HASHERS = ["tenants.credentials.hashers.TurnTakingArgon2Hasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"}
]
PASSWORD_RESET_TTL_MINUTES = env.whole_number("PASSWORD_RESET_TTL_MINUTES", 60)
PASSWORD_RESET_URL = env.text("PASSWORD_RESET_URL", "", r"[\w+.-]+://\S+", "a URL")
ACCESS_TTL_MIN = env.whole_number("ACCESS_TTL_MIN", 10)
REFRESH_TTL_DAYS = env.whole_number("REFRESH_TTL_DAYS", 14)
AUDIT_RETENTION_DAYS = env.whole_number("AUDIT_RETENTION_DAYS", 0, least=0)
KNOX_TOKEN_MODEL = "knox.AuthToken"
REST_KNOX = {
    "AUTH_HEADER_PREFIX": "Bearer",
    "TOKEN_TTL": timedelta(days=env.whole_number("BEARER_TTL_DAYS", 30)),
}

# Structures

ALLOW_NON_ADMIN_STRUCTURE_EDIT = env.flag("ALLOW_NON_ADMIN_STRUCTURE_EDIT", False)
DEFAULT_BASE_LAT = float(env.decimal("DEFAULT_BASE_LAT", "45.5966", -90, 90))
DEFAULT_BASE_LON = float(env.decimal("DEFAULT_BASE_LON", "10.1655", -180, 180))
COST_BAND_CHEAP_MAX = env.decimal("COST_BAND_CHEAP_MAX", "8")
COST_BAND_MEDIUM_MAX = env.decimal("COST_BAND_MEDIUM_MAX", "15")
SCENARIO_MARGIN_BEST = env.decimal("SCENARIO_MARGIN_BEST", "0.05", most=1)
SCENARIO_MARGIN_WORST = env.decimal("SCENARIO_MARGIN_WORST", "0.10")

# Limits

RATELIMIT_ENABLE = env.flag("RATELIMIT_ENABLE", True)
API_RATE_LIMIT = env.rate("API_RATE_LIMIT", "60/m")
STRUCTURES_RATE_LIMIT = env.rate("STRUCTURES_RATE_LIMIT", "600/m")
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 2**20  # Holds a 10 MB file in base64.
SLOW_CLIENT_SECONDS = env.whole_number("SLOW_CLIENT_SECONDS", 60)
KEEP_ALIVE_SECONDS = env.whole_number("KEEP_ALIVE_SECONDS", 75)
MAX_REQUEST_BYTES = 52 * 2**20  # Holds a 50 MB upload.

# Browsers

SECURE_SSL_REDIRECT = env.flag("SECURE_SSL_REDIRECT", PRODUCTION)
SECURE_REDIRECT_EXEMPT = [r"^health(/ready)?/?$", r"^metrics/?$"]
SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT
#: Lets a front end on another site sign in. The back office's own cookie stays `Lax`.
CROSS_SITE_COOKIES = env.flag("CROSS_SITE_COOKIES", False)
CSRF_COOKIE_SAMESITE = "None" if CROSS_SITE_COOKIES else "Lax"
CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT or CROSS_SITE_COOKIES
SECURE_HSTS_SECONDS = 365 * 86_400 if SECURE_SSL_REDIRECT else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = SECURE_SSL_REDIRECT
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if TRUSTED_PROXY_COUNT else None
SECURE_REFERRER_POLICY = "strict-origin-when-cross-origin"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "style-src": ["'self'", "'unsafe-inline'"],
    }
}
CORS_OPEN_PREFIXES = ("/api/public/", "/api/e015/", "/media/")
CORS_ALLOWED_ORIGINS = env.texts(
    "CORS_ALLOWED_ORIGINS",
    [],
    r"[\w+.-]+://[^/\s]*|null",
    "origins, such as https://app.example.org",
)
CORS_ALLOW_CREDENTIALS = True
CORS_ALLOW_HEADERS = [
    *default_headers,
    *("api-version", "if-match", "if-none-match", "x-csrf-token", "x-domain-id", "x-tenant-id"),
]
CORS_EXPOSE_HEADERS = [
    *("api-version", "content-disposition", "etag", "retry-after", "x-request-id"),
    *("x-ratelimit-limit", "x-ratelimit-remaining", "x-ratelimit-reset", "x-ratelimit-retry-after"),
]

# Back office

#: Where the map's pictures come from. Empty, the map has none and still picks a point.
_usual_tiles = "https://tile.openstreetmap.org/{z}/{x}/{y}.png" * (
    env.text_of("MAP_TILE_URL") is None
)
MAP_TILE_URL = env.text("MAP_TILE_URL", _usual_tiles, r"(https?:)?/\S+", "a URL")
MAP_ATTRIBUTION = env.text("MAP_ATTRIBUTION", "© OpenStreetMap contributors")
_tiles = urlsplit(MAP_TILE_URL.replace("{s}", "*"))
MAP_TILE_ORIGINS = [f"{_tiles.scheme}://{_tiles.netloc}"] if _tiles.netloc else []
#: Added to the policy under /admin/ alone: the theme's Alpine.js evaluates its attributes.
BACK_OFFICE_POLICY = {
    "script-src": ["'self'", "'unsafe-eval'"],
    "img-src": ["blob:", *MAP_TILE_ORIGINS],
}
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # Holds an event with a thousand dates.
UNFOLD = {
    "SITE_TITLE": "UNPLI",
    "SITE_HEADER": "UNPLI",
    "SITE_ICON": f"{STATIC_URL}unpli/icon.svg",
    "SITE_FAVICONS": [{"rel": "icon", "href": f"{STATIC_URL}unpli/icon.svg"}],
    "SHOW_LANGUAGES": True,
    "STYLES": [lambda _: static("office/office.css"), lambda _: static("catalog/office.css")],
    "DASHBOARD_CALLBACK": "catalog.admin.dashboard.home.dashboard",
    "COLORS": {
        "primary": {
            str(weight): f"oklch({lightness}% {chroma} 160)"
            for weight, lightness, chroma in (
                *((50, 98, 0.02), (100, 95, 0.05), (200, 90, 0.09), (300, 84, 0.13)),
                *((400, 76, 0.15), (500, 68, 0.15), (600, 51, 0.11), (700, 45, 0.1)),
                *((800, 40, 0.08), (900, 35, 0.07), (950, 26, 0.05)),
            )
        }
    },
}

# Kitchens

#: Widens where a type of conservation point may be set, as in `{"freezer": [-25, -12]}`.
HACCP_TARGET_RANGES = env.ranges("HACCP_TARGET_RANGES")

# APIs

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_PARSER_CLASSES": ["unpli.core.api.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["unpli.core.api.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "unpli.core.api.renderers.FormatParameterNegotiation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "tenants.schema.ApiSchema",
    "COERCE_DECIMAL_TO_STRING": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "UNPLI Backend",
    "DESCRIPTION": GUIDE,
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api",
    "COMPONENT_SPLIT_REQUEST": True,
    "PATH_CONVERTER_OVERRIDES": {"id": int},
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "filter": True, "validatorUrl": None},
    # Enumerations stay inline: three APIs each have their own `status`, `role` and `type`.
    "POSTPROCESSING_HOOKS": [
        "unpli.shared_paths.describe_both_shapes",
        "tenants.schema.simplify_any_json",
        "unpli.api_guide.order_groups",
    ],
}
