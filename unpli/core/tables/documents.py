"""JSON and XML documents: where their records are, and each record as flat columns."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

import orjson
from django.utils.translation import gettext as _
from lxml import etree

from unpli.core.markup import unescaped
from unpli.core.tables.report import FileRefused

#: How far down records are looked for, and how far a record is opened.
MAX_DEPTH = 5
#: The members that stand for their object: `categories.name` is the category.
NAMING_KEYS = frozenset(
    {"name", "nome", "title", "titolo", "label", "denominazione", "rendered", "value", "text"}
)

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

Object = dict[str, Any]


def parse_json(text: str) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise FileRefused(
            _("The file is not valid JSON: see line %(line)d, character %(character)d.")
            % {"line": error.lineno, "character": error.colno}
        ) from None


def parse_xml(text: str, kind: str = "XML") -> Any:
    # The declared encoding is often that of the program, not of the file as it was last saved.
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        message = _("The file is not valid %(kind)s: see line %(line)d.")
        raise FileRefused(message % {"kind": kind, "line": error.lineno}) from None
    if next(root.iter(etree.Entity), None) is not None:
        raise FileRefused(_("The file uses XML entities, which are not read."))
    return root


def arrays_in(value: Any, path: str = "") -> Iterator[tuple[str, list[Object]]]:
    """Each array of objects that is not inside another, with its path: `result.records`."""
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        yield path, value
    elif isinstance(value, dict) and path.count(".") < MAX_DEPTH:
        for key, inner in value.items():
            yield from arrays_in(inner, f"{path}.{key}".lstrip("."))


def levels_in(root: Any) -> Iterator[list[Any]]:
    """The elements that may be the records, from the root down to those that repeat."""
    elements = [root]
    while len(elements) == 1:
        groups = defaultdict(list)
        for child in elements[0]:
            if len(child) or child.attrib:
                groups[child.tag].append(child)
        if not groups:
            return
        elements = max(groups.values(), key=lambda group: sum(1 + _size(each) for each in group))
        yield elements


def object_of(element: Any, depth: int = MAX_DEPTH) -> Object:
    """Its attributes and children. Children that repeat make a list."""
    members = defaultdict(list)
    for name, text in element.attrib.items():
        if name != _XML_LANG:
            members[tag_of(name)].append(text)
    for child in element:
        is_named = child.tag in ("field", "column", "property") and child.get("name")
        key = child.get("name") if is_named else tag_of(child)
        if language := child.get(_XML_LANG) or child.get("lang"):
            key += f".{language[:2]}"
        text = "".join(child.itertext()).strip()
        is_object = (len(child) and not (child.text or "").strip()) or (child.attrib and not text)
        members[key].append(
            object_of(child, depth - 1) if is_object and depth and not is_named else text
        )
    return {key: values if values[1:] else values[0] for key, values in members.items()}


def tag_of(element: Any) -> str:
    return str(getattr(element, "tag", element)).rpartition("}")[2]


def flattened(item: Object, whole: Collection[str] = (), depth: int = MAX_DEPTH) -> Object:
    """`{"venue": {"city": …}}` has a column `venue.city`. The members in `whole` stay JSON."""
    flat: Object = {}
    for key, value in item.items():
        if key in whole or not depth:
            flat[key] = value
        elif isinstance(value, dict) and "coordinates" not in value:
            flat |= {f"{key}.{k}": cell for k, cell in flattened(value, (), depth - 1).items()}
        elif isinstance(value, list) and value and all(_is_named(key, each) for each in value):
            parts = [flattened(each, (), depth - 1) for each in value]
            for name in {name: None for part in parts for name in part}:
                flat[f"{key}.{name}"] = _cell([part[name] for part in parts if name in part])
        else:
            flat[key] = _cell(value) if _is_texts(value) else value
    return flat


def _is_named(key: str, value: Any) -> bool:
    names = {*NAMING_KEYS, "url", "src", key.removesuffix("s").lower()}
    return isinstance(value, dict) and any(name.lower() in names for name in value)


def _is_texts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _cell(values: list[Any]) -> Any:
    filled = [unescaped(each) if isinstance(each, str) else each for each in values if each != ""]
    is_one = len(filled) == 1 and not re.search("[,;|]", str(filled[0]))
    return filled[0] if is_one else Several(filled) if filled else None


class Several(list[Any]):
    """The values of a member that a record has more than once."""


def _size(element: Any) -> int:
    return sum(1 + len(each.attrib) for each in element.iter())
