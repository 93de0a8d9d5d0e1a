"""A published picture says nothing of where it was taken; what was taken off is not public."""

import struct
from base64 import b64decode
from importlib import import_module
from io import BytesIO
from pathlib import Path

import pytest
from django.apps import apps
from PIL import ExifTags, Image, ImageCms, PngImagePlugin

from catalog.models import Document, MediaFile
from tenants.scoping import all_tenants
from tests.catalog.samples import encoded, event, picture, venue_at
from tests.e015.feeds import read_feed
from tests.world import Api, partner

SECRET = b"Via del Fotografo 12"
XMP = b'<x:xmpmeta xmlns:x="adobe:ns:meta/">' + SECRET + b"</x:xmpmeta>"
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
UPGRADE = import_module("catalog.migrations.0005_private_pictures_and_dropped_parts")


def exif(orientation=1):
    tags = Image.Exif()
    tags[ExifTags.Base.Orientation], tags[ExifTags.Base.Artist] = orientation, SECRET.decode()
    tags.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSLatitude] = (45.0, 40.0, 1.0)
    return tags.tobytes()


def photo(kind, **options):
    """Wide, and red on the left."""
    image = Image.new("RGB", (2000, 1000), "blue")
    image.paste("red", (0, 0, 1000, 1000))
    image.save(output := BytesIO(), kind, **options)
    return output.getvalue()


def with_text(size):
    info = PngImagePlugin.PngInfo()
    info.add_itxt("XML:com.adobe.xmp", XMP.decode() + " " * size, zip=True)
    return photo("PNG", pnginfo=info)


def mistyped():
    """Its resolution is stored as a text, which Pillow cannot write back."""
    entries = struct.pack(">HHIHH", 0x0112, 3, 1, 6, 0) + struct.pack(
        ">HHI4s", 0x011A, 2, 3, b"72\0"
    )
    return photo("JPEG", exif=b"Exif\0\0MM\0*\0\0\0\x08\0\x02" + entries + b"\0" * 4)


def served(operator, content, **body):
    media = operator.create("/api/media-resources", binary_content=encoded(content), **body)
    urls = (media[key] for key in ("file_url", "rendition_url", "thumbnail_url"))
    return media, [Api().get(url).content for url in urls]


def assert_bare(content):
    image = Image.open(BytesIO(content))
    image.load()
    assert not image.getexif()
    assert SECRET not in content
    assert not {"xmp", "XML:com.adobe.xmp", "comment"} & {k for k, v in image.info.items() if v}


@pytest.mark.parametrize(
    "make",
    [
        lambda: photo("JPEG", exif=exif(), xmp=XMP, comment=SECRET),
        lambda: photo("JPEG", exif=exif(), progressive=True) + photo("JPEG", exif=exif()),
        lambda: photo("PNG", exif=exif()),
        lambda: with_text(1_200_000),
        lambda: photo("WEBP", exif=exif(), xmp=XMP),
        lambda: photo("GIF", comment=SECRET),
    ],
    ids=["JPEG", "a second picture after the first", "PNG", "1.2 MB of XMP", "WebP", "GIF"],
)
def test_metadata_goes_and_the_pixels_stay(world, operator, make):
    content = make()
    media, files = served(
        operator, content, thumbnail_binary_content=encoded(photo("JPEG", exif=exif()))
    )
    detail = partner(world.a.tenant).read(f"/api/public/media-resources/{media['id']}")
    for each in [*files, b64decode(detail["binary_content"])]:
        assert_bare(each)
    original = photo("PNG") if b"iTXt" in content else content
    assert Image.open(BytesIO(files[0])).tobytes() == Image.open(BytesIO(original)).tobytes()
    assert Image.open(BytesIO(files[1])).size == (1600, 800)


@pytest.mark.parametrize(
    "make",
    [
        *(
            lambda kind=kind: photo(kind, exif=exif(6), icc_profile=PROFILE)
            for kind in ("JPEG", "PNG", "WEBP")
        ),
        mistyped,
    ],
    ids=["JPEG", "PNG", "WebP", "a mistyped tag"],
)
def test_a_picture_is_upright_and_keeps_its_colour_profile(operator, make):
    content = make()
    _media, files = served(operator, content)
    for each in files:
        assert_bare(each)
        image = Image.open(BytesIO(each)).convert("RGB")
        assert image.height == 2 * image.width
        assert image.getpixel((10, 10))[0] > 200  # The left is now the top.
    profiles = (Image.open(BytesIO(each)).info.get("icc_profile") for each in (content, files[0]))
    assert len(set(profiles)) == 1


def test_a_phones_heic_is_served_as_a_jpeg(operator):
    media, files = served(operator, Path(__file__).with_name("turned.heic").read_bytes())
    assert media["mime_type"] == "image/jpeg"
    for each in files:
        assert_bare(each)
        image = Image.open(BytesIO(each)).convert("RGB")
        assert (image.size, image.getpixel((10, 10))[0] > 200) == ((64, 128), True)


def test_sixteen_bits_of_grey_are_not_clipped_to_white(operator):
    Image.new("I;16", (64, 64), 32896).save(output := BytesIO(), "PNG")
    _media, (_file, *smaller) = served(operator, output.getvalue())
    for each in smaller:
        assert Image.open(BytesIO(each)).convert("L").getpixel((9, 9)) == pytest.approx(128, abs=3)


def test_credit_and_alt_reach_the_page(operator):
    texts = {"credit": "Foto di archivio", "alt": {"it": "La piazza", "en": "The square"}}
    media, _files = served(operator, picture(), **texts)
    made = event(
        operator, media_resource_ids=[media["id"]], schedule={"start_datetime": "2037-06-13"}
    )
    page = Api().get(f"/agenda/a/north/{made['id']}", {"lang": "en"}).text
    assert f'<img src="{media["rendition_url"]}" alt="The square">' in page
    assert "Foto di archivio" in page


def test_the_upgrade_strips_stored_pictures_and_withholds_dropped_parts(world, operator):
    media, _files = served(operator, picture())
    contact = operator.create("/api/contacts", type="phone", value="333 1234567")["id"]
    operator.delete(f"/api/events/{event(operator, contact_ids=[contact])['id']}")
    with all_tenants():
        MediaFile.objects.update(content=photo("JPEG", exif=exif(6)), rendition=b"")
        Document.objects.update(was_used=False)
        UPGRADE.strip_pictures(apps, None)
        UPGRADE.mark_parts_once_used(apps, None)
        assert list(
            Document.objects.filter(was_used=True).values_list("record_id", "resource")
        ) == [(contact, 3)]
    for key in ("file_url", "rendition_url"):
        assert_bare(content := Api().get(media[key]).content)
        assert Image.open(BytesIO(content)).width < Image.open(BytesIO(content)).height


@pytest.mark.parametrize("way", ["deleted", "unlinked"])
def test_what_was_taken_off_is_no_longer_public(world, operator, way):
    def parts():
        names = (
            "contacts",
            "addresses",
            "geolocations",
            "media-resources",
            "schedules",
            "recurrences",
        )
        return {name: len(read_feed(name, world.a.tenant)) for name in names}

    def contact():
        return operator.create("/api/contacts", type="phone", value="333 1234567")["id"]

    dropped, shared, _never_linked = contact(), contact(), contact()
    media, _files = served(operator, picture())
    address = operator.create("/api/addresses", city="Besana")["id"]
    venue = venue_at(operator, 45.7, 9.3, address_id=address)
    weekly = {"start_datetime": "2037-06-13", "recurrences": [{"frequency": "weekly"}]}
    made = event(
        operator, contact_ids=[dropped, shared], media_resource_ids=[media["id"]], schedule=weekly
    )
    other = event(operator, contact_ids=[shared])
    assert all(parts().values())
    if way == "deleted":
        operator.delete(f"/api/events/{made['id']}")
        operator.delete(f"/api/venues/{venue['id']}")
    else:
        operator.change(
            f"/api/events/{made['id']}", contact_ids=[], media_resource_ids=[], schedule=None
        )
        operator.change(f"/api/venues/{venue['id']}", address_id=None, geolocation_id=None)
    assert {name: count for name, count in parts().items() if count} == {"contacts": 2}
    assert Api().get(media["file_url"]).status_code == 404
    assert operator.get(media["file_url"]).status_code == 200
    operator.change(f"/api/events/{other['id']}", media_resource_ids=[media["id"]])
    assert Api().get(media["file_url"]).status_code == 200
