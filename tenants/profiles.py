"""A Pro Loco's profile: where it is, and its logo."""

from hashlib import sha256
from typing import TypedDict

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from tenants.models import Domain, DomainLogo
from unpli.core import comuni
from unpli.core.provinces import province_code
from unpli.core.tables.places import split_town
from unpli.core.uploads import PDF, checked_thumbnail, mime_type_of


class Place(TypedDict):
    city: str
    province: str
    region: str


def place_of(city: str, province: str = "", region: str = "") -> Place:
    """In the spelling of the table of comuni. A town that it lacks is kept as typed."""
    town = split_town(city.strip())
    typed = province.strip() or town.province
    code = province_code(typed) or ""
    if typed and not comuni.in_province(code):
        raise ValidationError({"province": _("“%s” is not a province.") % typed})
    namesakes, in_region = comuni.named(town.name), comuni.in_region(region) if region else []
    found = comuni.named(town.name, code)
    if len(found) > 1:
        found = [each for each in found if each in in_region] or found
    if namesakes and len(found) != 1:
        message = _("Give the province of %(town)s: %(provinces)s.")
        facts = {"town": town.name, "provinces": ", ".join(each.province for each in namesakes)}
        raise ValidationError({"province": message % facts})
    if found:
        return Place(city=found[0].name, province=code or found[0].province, region=found[0].region)
    around = comuni.in_province(code) or in_region
    return Place(city=city.strip(), province=code, region=around[0].region if around else "")


def checked_logo(content: bytes) -> bytes:
    """The picture as it is kept: a small WebP, with no metadata."""
    if mime_type_of(content) in (None, PDF):
        raise ValidationError(_("A logo must be a JPEG, PNG, WebP, GIF or HEIC picture."))
    return checked_thumbnail(content)


def save_with_logo(domain: Domain, logo: bytes) -> None:
    """Save `domain` with a picture that `checked_logo` gave, or with none."""
    domain.logo_digest = sha256(logo).hexdigest() if logo else ""
    domain.save()
    DomainLogo.objects.filter(of=domain).delete()
    if logo:
        DomainLogo.objects.create(of=domain, tenant_id=domain.tenant_id, content=logo)
