from io import BytesIO

import pytest
from PIL import Image

from tests.catalog.samples import encoded, event, picture
from tests.world import Api, partner

PATH = "/api/media-resources"


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "GIF"])
def test_a_picture_is_kept_and_served_with_a_thumbnail(operator, anonymous, kind):
    content = picture(kind)
    made = operator.create(PATH, binary_content=encoded(content), mime_type="text/html")
    served = anonymous.get(made["url"])
    assert (served.content, served["Content-Type"]) == (content, f"image/{kind.lower()}")
    assert made["mime_type"] == served["Content-Type"]
    assert Image.open(BytesIO(anonymous.get(made["thumbnail_url"]).content)).size == (480, 320)
    assert anonymous.get(made["url"], headers={"If-None-Match": served["ETag"]}).status_code == 304


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        ("not base64!", "base64"),
        (encoded(b"<svg onload=alert(1)>"), "JPEG, PNG"),
        (encoded(picture()[:200]), "damaged"),
        (encoded(b"%PDF-" + bytes(10 * 2**20)), "10 MB"),
    ],
    ids=["encoding", "kind", "cut short", "size"],
)
def test_a_bad_file_is_refused_with_its_cause(operator, sent, cause):
    response = operator.post(PATH, {"binary_content": sent})
    assert cause in response.json()["errors"]["binary_content"][0]
    assert operator.ids(PATH) == []


def test_a_picture_of_too_many_pixels_is_refused_unopened(operator):
    Image.new("1", (9000, 9000)).save(output := BytesIO(), "PNG")
    response = operator.post(PATH, {"binary_content": encoded(output.getvalue())})
    assert "megapixels" in response.json()["message"]


def test_base64_is_in_the_detail_alone(world, operator):
    content = encoded(b"%PDF-1.7 menu")
    made = operator.create(PATH, binary_content=f"data:application/pdf;base64,{content}")
    event(operator, media_resource_ids=[made["id"]])
    token = partner(world.a.tenant)
    for api, prefix in ((operator, "/api"), (token, "/api/public")):
        detail = api.read(f"{prefix}/media-resources/{made['id']}")
        assert (detail["binary_content"], detail["url"]) == (content, made["file_url"])
        for name in ("media-resources", "events"):
            assert content.encode() not in api.get(f"{prefix}/{name}").content


def test_a_replaced_file_keeps_its_url(operator, anonymous):
    made = operator.create(PATH, binary_content=encoded(picture()))
    detail = f"{PATH}/{made['id']}"
    assert operator.change(detail, **made) == made

    new = picture("JPEG", (100, 50))
    assert operator.change(detail, **made | {"binary_content": encoded(new)})["url"] == made["url"]
    assert anonymous.get(made["url"]).content == new
    assert Image.open(BytesIO(anonymous.get(made["thumbnail_url"]).content)).size == (100, 50)

    assert operator.change(detail, binary_content=None)["url"] == ""
    assert anonymous.get(made["url"]).status_code == 404


def test_a_drafts_file_is_for_its_editors(world, operator, anonymous):
    made = operator.create(PATH, binary_content=encoded(picture()))
    draft = event(operator, status="draft", media_resource_ids=[made["id"]])
    others = (anonymous, Api(world.a.south_user), Api(world.b.admin), Api(world.a.guest))
    assert [api.get(made["url"]).status_code for api in others] == [404] * 4
    assert operator.get(made["url"]).status_code == 200

    operator.change(f"/api/events/{draft['id']}", status="published")
    assert anonymous.get(made["url"]).status_code == 200
