"""The tags and categories that records use."""

from catalog.models import (
    Category,
    Content,
    Tag,
)
from catalog.models.fields import LANGUAGES
from catalog.models.terms import term_key
from catalog.resources import RESOURCES, Resource


def classifications(resource: Resource | None = None) -> dict[str, dict[str, list[str]]]:
    """The tags and categories in use, each once. Without `resource`, the dictionaries' too."""
    resources = [resource] if resource else [r for r in RESOURCES if issubclass(r.model, Content)]
    found = {}
    for kind, dictionary in (("tags", Tag), ("categories", Category)):
        names = [] if resource else list(dictionary.objects.values_list("name", flat=True))
        values = [dict.fromkeys(LANGUAGES, names)]
        for each in resources:
            path = kind if issubclass(each.model, Content) else f"store__{kind}"
            values += each.model.objects.values_list(path, flat=True).distinct()
        found[kind] = {language: _once_each(values, language) for language in LANGUAGES}
    return found


def _once_each(values: list[dict[str, list[str]]], language: str) -> list[str]:
    spellings: dict[str, str] = {}
    for term in sorted({term for value in values for term in value.get(language, ())}):
        spellings.setdefault(term_key(term), term)
    return [spellings[key] for key in sorted(spellings)]
