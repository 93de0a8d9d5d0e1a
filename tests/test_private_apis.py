"""Where a library has no public hook, we use a private one. An upgrade must not drop it unseen."""

from pkgutil import resolve_name

import pytest


@pytest.mark.parametrize(
    "path",
    [
        "django.forms:BaseModelForm._get_validation_exclusions",
        "django.forms:BaseModelForm._post_clean",
        "django.forms:BaseModelForm._update_errors",
        "django.forms:BoundField._has_changed",
        "django.contrib.admin:ModelAdmin._get_obj_does_not_exist_redirect",
        "drf_spectacular.openapi:AutoSchema._get_pagination_parameters",
        "drf_spectacular.openapi:AutoSchema._is_list_view",
        "rest_framework_xml.renderers:XMLRenderer._to_xml",
    ],
)
def test_a_private_method_that_we_call_or_override_is_still_there(path):
    assert callable(resolve_name(path))
