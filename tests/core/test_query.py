import pytest
from django.http import QueryDict
from rest_framework import serializers

from unpli.core.api.query import Ids, QuerySerializer, parse_query


class Query(QuerySerializer):
    id = Ids()
    page = serializers.IntegerField()


@pytest.mark.parametrize(
    ("text", "params"),
    [
        ("page=1&page=2&other=x", {"page": 2}),
        ("id=1,2&id=3", {"id": [1, 2, 3]}),
        ("id=1&id=", {"id": [1]}),
        ("id=&page=%20", {}),
        ("page=2&page=%20", {}),
        ("page=&page=2", {"page": 2}),
    ],
)
def test_repeated_empty_and_unknown_parameters(text, params):
    assert parse_query(Query, QueryDict(text)) == params


def test_an_empty_parameter_can_be_left_to_its_field():
    with pytest.raises(serializers.ValidationError, match="page"):
        parse_query(Query, QueryDict("page="), keep_empty=True)
