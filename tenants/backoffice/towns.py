"""Suggesting comuni as a town is typed. `office/office.js` then fills in its province."""

from typing import Any

from django import forms
from django.http import JsonResponse
from django.urls import reverse

from unpli.core import comuni

SUGGESTED = 12


def suggest_towns(form: forms.BaseForm) -> None:
    form.fields["city"].widget.attrs |= {
        "data-towns": reverse("admin:towns"),
        "autocomplete": "off",
    }


def search_view(request: Any) -> JsonResponse:
    typed = request.GET.get("q", "")[:100]
    exact = comuni.named(typed)
    towns = [
        {
            "name": each.name,
            "province": each.province,
            "region": each.region,
            "point": each.position,
            "exact": each in exact,
        }
        for each in comuni.starting_with(typed)[:SUGGESTED]
    ]
    return JsonResponse({"towns": towns})
