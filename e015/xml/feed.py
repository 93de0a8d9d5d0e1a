"""The feed itself, and the XSD that it is valid against."""

from collections.abc import Callable, Iterator
from functools import cache
from hashlib import sha256

import orjson
from django.utils import timezone

from catalog.formats.base import Format, Listing
from catalog.models.fields import LANGUAGES
from catalog.resources import RESOURCES, Resource
from catalog.shapes import RecordDict
from e015.xml import harvester
from e015.xml.glossary import element_name, kind_of, pascal_case
from e015.xml.kinds import Complex, Writer, attribute
from unpli.core.memo import Memo
from unpli.core.text import clean
from unpli.old_names import overrides

NAMESPACE = "http://www.e015.expo2015.org/schema/events/v1"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

#: The keys of the JSON feed's `meta` that the root states, with each attribute's name and type.
ROOT_ATTRIBUTES = {
    "tenant_id": ("tenantId", "xs:long"),
    "domain_id": ("domainId", "xs:long"),
    "period": ("period", "xs:string"),
    "from": ("from", "xs:dateTime"),
    "to": ("to", "xs:dateTime"),
    "total": ("total", "xs:long"),
    "current_page": ("page", "xs:long"),
    "per_page": ("perPage", "xs:long"),
    "last_page": ("lastPage", "xs:long"),
}

#: Each record as it was written, by the digest of its JSON. A feed is mostly what it was before.
_elements = Memo[bytes](share=0.5)


class E015Xml(Format):
    name = "xml"
    media_type = "application/xml; charset=utf-8"
    for_harvesters = False

    def __init__(self, for_harvesters: bool = False) -> None:
        self.for_harvesters = for_harvesters

    def clock_state(self) -> object:
        return timezone.localdate() if self.for_harvesters else None

    def write(self, listing: Listing) -> Iterator[bytes]:
        root, meta = f"e015:{pascal_case(listing.resource.name)}", listing.envelope["meta"]
        attributes = "".join(
            attribute(name, meta[key])
            for key, (name, _) in ROOT_ATTRIBUTES.items()
            if meta.get(key) is not None
        )
        yield f'{DECLARATION}<{root} xmlns:e015="{NAMESPACE}"{attributes}>\n'.encode()
        write, languages = (
            _writer(listing.resource, self.for_harvesters),
            [listing.language] if listing.language else LANGUAGES,
        )
        yield from self.elements(listing, lambda it: f"{clean(write(it, languages))}\n".encode())
        yield f"</{root}>\n".encode()

    def elements(self, listing: Listing, write: Callable[[RecordDict], bytes]) -> Iterator[bytes]:
        how = (listing.resource, self.for_harvesters, listing.language, self.clock_state())
        is_own = overrides(listing, Listing, "records")
        for body in map(orjson.dumps, listing.records()) if is_own else listing.bodies:
            if (element := _elements.get(key := (how, sha256(body).digest()))) is None:
                element = write(orjson.loads(body))
                _elements.keep(key, element, len(element))
            yield element


def _kind(resource: Resource, for_harvesters: bool) -> Complex:
    kind = kind_of(resource.shape)
    return harvester.adapted(kind) if for_harvesters else kind


@cache
def _writer(resource: Resource, for_harvesters: bool) -> Writer:
    return _kind(resource, for_harvesters).writer(element_name(resource.model))


@cache
def xsd(for_harvesters: bool = False) -> str:
    roots = {resource: _kind(resource, for_harvesters) for resource in RESOURCES}
    types = {kind.name: kind for root in roots.values() for kind in root.with_those_inside()}
    definitions = [
        *(_root_element(resource, kind) for resource, kind in roots.items()),
        *(_complex_type(types[name]) for name in sorted(types)),
    ]
    return _SCHEMA.format(namespace=NAMESPACE, definitions="\n".join(definitions))


def _root_element(resource: Resource, kind: Complex) -> str:
    record = _element(element_name(resource.model), kind.xsd_type, repeats=True)
    inside = _content([record], dict(ROOT_ATTRIBUTES.values()))
    name = pascal_case(resource.name)
    return f'  <xs:element name="{name}"><xs:complexType>\n{inside}  </xs:complexType></xs:element>'


def _complex_type(kind: Complex) -> str:
    elements = [
        _element(each.name, each.kind.xsd_type, each.kind.repeats) for each in kind.children
    ]
    inside = _content(elements, dict.fromkeys(kind.flags, "xs:boolean"))
    return f'  <xs:complexType name="{kind.name}">\n{inside}  </xs:complexType>'


def _content(elements: list[str], attributes: dict[str, str]) -> str:
    lines = ["<xs:sequence>", *elements, "</xs:sequence>"]
    lines += [f'<xs:attribute name="{name}" type="{kind}"/>' for name, kind in attributes.items()]
    return "".join(f"    {line}\n" for line in lines)


def _element(name: str, xsd_type: str, repeats: bool) -> str:
    most = ' maxOccurs="unbounded"' if repeats else ""
    return f'  <xs:element name="{name}" type="{xsd_type}" minOccurs="0"{most}/>'


_SCHEMA = (
    DECLARATION
    + """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:e015="{namespace}"
    targetNamespace="{namespace}">
  <xs:annotation><xs:documentation>
    Describes this server's feeds. It is not an official E015 schema.
  </xs:documentation></xs:annotation>
  <xs:complexType name="LocalisedText">
    <xs:simpleContent><xs:extension base="xs:string">
      <xs:anyAttribute namespace="http://www.w3.org/XML/1998/namespace" processContents="skip"/>
    </xs:extension></xs:simpleContent>
  </xs:complexType>
{definitions}
</xs:schema>
"""
)
