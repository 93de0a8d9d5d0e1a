"""How an app describes a good request, so that the suite can aim it at anybody's rows."""

from collections.abc import Callable
from dataclasses import dataclass, field

from django.core.files.uploadedfile import SimpleUploadedFile

#: The four homes of rows: our tenant's two domains, our tenant itself, and another tenant.
HOMES = NORTH, SOUTH, FEDERATION, ABROAD = "north", "south", "federation", "abroad"
OURS = frozenset({NORTH, SOUTH, FEDERATION})
#: Every marker starts with it, so a search for it matches every home's rows.
STEM = "zqx"


@dataclass(frozen=True, eq=False)
class Own:
    """A value of a home's, such as an id. The suite tries other homes' in its place."""

    of: Callable
    #: False where any home's value is a fair request, as an open feed's `tenant_id` is.
    is_swapped: bool = True


def own(model, attribute="pk", **where):
    return Own(lambda home: getattr(home.first(model, **where), attribute))


DOMAIN = Own(lambda home: home.domain and home.domain.pk)
TENANT = Own(lambda home: home.tenant.pk)
OUR_DOMAIN, OUR_TENANT = Own(DOMAIN.of, is_swapped=False), Own(TENANT.of, is_swapped=False)


@dataclass(frozen=True)
class Upload:
    text: str


@dataclass(frozen=True)
class Audience:
    #: The homes whose rows a caller may reach.
    homes_of: Callable
    #: The caller for whom a request aimed at `NORTH` must succeed.
    owner: str = "operator"


EDITORS = Audience(lambda caller: caller.edits)
ADMINS = Audience(lambda caller: caller.edits if caller.is_admin else (), "admin")
PARTNERS = Audience(lambda caller: caller.reads, "domain token")
COLLEAGUES = Audience(lambda caller: OURS if caller.is_ours else ())
TWO_KITCHENS = "both@example.org"
#: Camps and kitchens: each home's are its own user's.
MEMBERS = Audience(lambda caller: caller.belongs)


def everyone(*homes):
    """For what is published: anybody may read the homes that the request names."""
    return Audience(lambda caller: homes, "anonymous")


@dataclass(frozen=True)
class Sample:
    audience: Audience
    path: dict = field(default_factory=dict)
    body: object = None
    query: dict = field(default_factory=dict)
    #: Filters, searches and formats, each tried on top of `query`. Each must find the row.
    variants: tuple = ()
    #: What the owner's answer holds, where that is not their marker.
    shows: str | None = None
    #: True where the API's contract tells a colleague's row (403) from an unknown one (404).
    admits_existence: bool = False


@dataclass(frozen=True)
class Exempt:
    reason: str


SIGNS_IN = Exempt("It reads and writes only the account whose credentials it is given.")
HOLDS_NO_ROWS = Exempt("Its answer is the same for everyone.")


def filled(value, resolve):
    """`value` with each `Own` replaced by what `resolve` gives for it."""
    match value:
        case Own():
            return resolve(value)
        case Upload():
            return SimpleUploadedFile("file.csv", value.text.encode())
        case dict():
            return {key: filled(item, resolve) for key, item in value.items()}
        case list():
            return [filled(item, resolve) for item in value]
    return value


def places(value, path=()):
    """Each `Own` in `value`, with the keys that lead to it."""
    if isinstance(value, Own):
        yield path, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(item, (*path, key))
