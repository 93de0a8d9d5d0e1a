"""HTML in a text that a front end's editor wrote: made safe for a page, or made plain."""

import re
from html import unescape

import nh3
from django.utils.html import linebreaks
from django.utils.safestring import SafeString, mark_safe

from unpli.core.text import clean

_BLOCKS = "p div br hr li ul ol h1 h2 h3 h4 h5 h6 blockquote table tr pre"
_INLINE = "a b strong i em u s sub sup span td th thead tbody code"
_KEPT = {*_BLOCKS.split(), *_INLINE.split()}
# By the names of real tags, so that "Musica & <cucina>" and "età <12" stay as they are typed.
_TAG = re.compile(rf"</?(?:{'|'.join(_KEPT)}|img|font)(?:\s[^<>]*)?/?>", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:[A-Za-z]{2,8}|#\d{2,6}|#x[0-9A-Fa-f]{2,5});")
_BLOCK = re.compile(rf"\s*(?:</?(?:{'|'.join(_BLOCKS.split())})>\s*)+")
_LINK = re.compile(r'<a href="(https?://[^"]*)">(.*?)</a>', re.DOTALL)


def safe_html(text: str) -> SafeString:
    """Paragraphs, emphasis, lists and links. Scripts, styles, frames and pictures go."""
    if not _TAG.search(text):
        return mark_safe(linebreaks(plain_text(text), autoescape=True))
    html = _sanitised(text, link_rel="nofollow noopener noreferrer")
    return mark_safe(html if _BLOCK.search(html) else linebreaks(html))


def plain_text(text: str) -> str:
    """A block becomes a line, and a link keeps its address."""
    if not _TAG.search(text):
        return unescaped(text)
    html = _LINK.sub(_with_address, _sanitised(text, link_rel=None))
    lines = _BLOCK.sub("\n", html.replace("</td>", " ").replace("</th>", " "))
    return unescape(re.sub("<[^>]*>", "", lines)).replace("\xa0", " ").strip()


def unescaped(text: str) -> str:
    """`Caff&#232;` is `Caffè`. HTML stays as it is, and so does `&copy=1` in an address."""
    if not _ENTITY.search(text) or _TAG.search(text):
        return text
    return _ENTITY.sub(lambda entity: clean(unescape(entity[0])), text)


def _sanitised(text: str, link_rel: str | None) -> str:
    return nh3.clean(
        text,
        tags=_KEPT,
        attributes={"*": set(), "a": {"href"}},
        url_schemes={"http", "https", "mailto", "tel"},
        link_rel=link_rel,
    )


def _with_address(link: re.Match[str]) -> str:
    address, words = link.groups()
    return words if address.rstrip("/") in words else f"{words} ({address})"
