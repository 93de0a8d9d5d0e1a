"""Flat drawings for the demo's media, so that it ships no photograph."""

from collections.abc import Callable
from io import BytesIO

from PIL import Image
from PIL.ImageDraw import ImageDraw

WIDTH, HEIGHT, GROUND = 960, 600, 480
WALL, ROOF, OPENING, LEAVES = "#f3e3c3", "#b5533c", "#4a3b35", "#2f5d46"
#: The sky, the sun, the far hills and the near ones.
LIGHTS = {
    "day": ("#bfe3f2", "#fff3b0", "#93bfa3", "#6a9f6b"),
    "dusk": ("#f6c9a0", "#f08a5d", "#a58fa8", "#5f7f68"),
}


def _building(pen: ImageDraw, left: int, right: int, top: int, windows: int) -> None:
    pen.rectangle((left, top, right, GROUND), WALL)
    pen.polygon([(left - 14, top), ((left + right) // 2, top - 60), (right + 14, top)], ROOF)
    for place in range(1, windows + 1):
        x = left + (right - left) * place // (windows + 1)
        pen.rounded_rectangle((x - 12, top + 26, x + 12, top + 74), 10, OPENING)


def _door(pen: ImageDraw, x: int) -> None:
    pen.rectangle((x - 24, GROUND - 56, x + 24, GROUND), OPENING)
    pen.ellipse((x - 24, GROUND - 80, x + 24, GROUND - 32), OPENING)


def _tree(pen: ImageDraw, x: int, size: int) -> None:
    pen.rectangle((x - 7, GROUND - size, x + 7, GROUND + 10), OPENING)
    pen.ellipse((x - size * 0.7, GROUND - size * 2.4, x + size * 0.7, GROUND - size * 0.6), LEAVES)


def _church(pen: ImageDraw) -> None:
    _building(pen, 570, 650, 170, windows=1)
    _building(pen, 310, 560, 290, windows=2)
    _door(pen, 435)
    _tree(pen, 200, 70)


def _villa(pen: ImageDraw) -> None:
    _building(pen, 260, 700, 300, windows=5)
    _door(pen, 480)
    for x in (150, 810):
        _tree(pen, x, 85)


def _wood(pen: ImageDraw) -> None:
    for x, size in ((140, 70), (300, 105), (470, 60), (620, 90), (810, 75)):
        _tree(pen, x, size)


def _stalls(pen: ImageDraw) -> None:
    for left in (130, 380, 630):
        pen.rectangle((left + 10, 340, left + 190, GROUND), outline=OPENING, width=8)
        pen.rectangle((left + 10, 425, left + 190, GROUND), WALL)
        for stripe in range(5):
            x = left + 40 * stripe
            pen.rounded_rectangle((x, 290, x + 40, 360), 12, WALL if stripe % 2 else ROOF)


SUBJECTS: dict[str, Callable[[ImageDraw], None]] = {
    "church": _church,
    "villa": _villa,
    "wood": _wood,
    "stalls": _stalls,
}


def draw(subject: str, light: str) -> bytes:
    """A JPEG of one of `SUBJECTS` among hills."""
    sky, sun, far, near = LIGHTS[light]
    pen = ImageDraw(picture := Image.new("RGB", (WIDTH, HEIGHT), sky))
    pen.ellipse((740, 70, 850, 180), sun)
    pen.ellipse((-260, 270, 560, 800), far)
    pen.ellipse((380, 320, 1240, 820), far)
    pen.rectangle((0, GROUND - 20, WIDTH, HEIGHT), near)
    SUBJECTS[subject](pen)
    picture.reduce(2).save(output := BytesIO(), "JPEG", quality=88)  # Halving smooths the edges.
    return output.getvalue()
