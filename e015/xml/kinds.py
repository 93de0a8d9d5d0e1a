"""The kinds of element: each knows how to write a value, and its own type in the XSD."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from catalog.documents.records import is_translated
from unpli.core.api.renderers import is_xml_name

Languages = Sequence[str]
#: Writes a value that is not empty, as none, one or several elements.
Writer = Callable[[Any, Languages], str]


def escaped(value: Any) -> str:
    if type(value) is not str:
        return str(value).lower()  # A number, or true or false.
    if "&" in value or "<" in value or ">" in value:
        return value.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return value


def attribute(name: str, value: Any) -> str:
    return ' {}="{}"'.format(name, escaped(value).replace('"', "&quot;"))


class Kind:
    xsd_type: str
    repeats = False

    def writer(self, name: str) -> Writer:
        raise NotImplementedError


@dataclass(frozen=True)
class Simple(Kind):
    xsd_type: str

    def writer(self, name: str) -> Writer:
        start, end = f"<{name}>", f"</{name}>"
        if self.xsd_type in ("xs:string", "xs:boolean"):
            return lambda value, _: f"{start}{escaped(value)}{end}"
        return lambda value, _: f"{start}{value}{end}"


class Localised(Kind):
    """Once a language, or once a term and language."""

    xsd_type = "e015:LocalisedText"
    repeats = True

    def writer(self, name: str) -> Writer:
        def write(value: Any, languages: Languages) -> str:
            written = ""
            for language in languages:
                part = value[language]
                for text in part if type(part) is list else (part,):
                    written += f'<{name} xml:lang="{language}">{escaped(text)}</{name}>'
            return written

        return write


class Flexible(Kind):
    """Any JSON. A key that is no XML name, such as `24h`, becomes `<entry key="24h">`."""

    xsd_type = "xs:anyType"
    repeats = True

    def writer(self, name: str) -> Writer:
        return lambda value, languages: any_json(name, "", value, languages)


def any_json(name: str, attributes: str, value: Any, languages: Languages) -> str:
    if isinstance(value, list):
        return "".join(any_json(name, attributes, item, languages) for item in value)
    if is_translated(value) and " xml:lang=" not in attributes:
        marked = ((attributes + attribute("xml:lang", each), value[each]) for each in languages)
        return "".join(any_json(name, marks, part, languages) for marks, part in marked)
    if isinstance(value, dict):
        inside = "".join(
            any_json(key, "", item, languages)
            if is_xml_name(key)
            else any_json("entry", attribute("key", key), item, languages)
            for key, item in value.items()
        )
    else:
        inside = "" if value is None else escaped(value)
    return inside and f"<{name}{attributes}>{inside}</{name}>"


@dataclass(frozen=True)
class Many(Kind):
    """A list, which repeats with no wrapper."""

    item: Kind
    repeats = True

    @property
    def xsd_type(self) -> str:  # type: ignore[override]
        return self.item.xsd_type

    def writer(self, name: str) -> Writer:
        write = self.item.writer(name)
        return lambda values, languages: "".join([write(value, languages) for value in values])


@dataclass(frozen=True)
class Child:
    name: str
    kind: Kind
    #: The record's key that holds its value, or a function of the record.
    source: str | Callable[[Any], Any]


@dataclass(frozen=True)
class Complex(Kind):
    name: str
    children: Sequence[Child]
    #: The boolean attributes, and the record's key for each.
    flags: dict[str, str] = field(default_factory=dict)

    @property
    def xsd_type(self) -> str:  # type: ignore[override]
        return f"e015:{self.name}"

    def writer(self, name: str) -> Writer:
        parts: list[Any] = [
            (each.source, callable(each.source), each.kind.writer(each.name))
            for each in self.children
        ]

        def write(record: Any, languages: Languages) -> str:
            inside = ""
            for source, is_function, write_child in parts:
                value = source(record) if is_function else record[source]
                if value is not None and (value or value == 0):
                    inside += write_child(value, languages)
            flags = self.flags and "".join([attribute(n, record[k]) for n, k in self.flags.items()])
            return inside and f"<{name}{flags or ''}>{inside}</{name}>"

        return write

    def with_those_inside(self) -> Iterator["Complex"]:
        yield self
        for child in self.children:
            kind = child.kind.item if isinstance(child.kind, Many) else child.kind
            if isinstance(kind, Complex):
                yield from kind.with_those_inside()


TEXT, INTEGER, NUMBER = Simple("xs:string"), Simple("xs:long"), Simple("xs:double")
BOOLEAN, MOMENT, CLOCK = Simple("xs:boolean"), Simple("xs:dateTime"), Simple("xs:time")
LOCALISED, FLEXIBLE = Localised(), Flexible()
