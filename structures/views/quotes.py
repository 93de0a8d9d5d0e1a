"""Calculating, saving, comparing and exporting quotes."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response

from structures.exports.quote import quote_page, quote_workbook
from structures.models import Camp, Member, Quote
from structures.pricing import MixedCurrencies
from structures.serializers import quotes as serializers
from structures.serializers.queries import BaseQuery, QuoteExportQuery
from structures.services import quotes
from structures.services.camps import camp_for
from structures.services.structures import find_structure
from structures.views.base import CampView, StructuresView
from unpli.core.tables.api import CONTENT_TYPES, attachment

TAG = "structures: quotes"


def _drafted(camp: Camp, order: dict[str, Any]) -> Quote:
    structure = find_structure(pk=order["structure_id"])
    try:
        return quotes.draft_quote(camp, structure, order.get("overrides", {}))
    except MixedCurrencies as error:
        raise exceptions.ValidationError({"structure_id": str(error)}) from error


class CalculationView(StructuresView):
    serializer_class = serializers.CalculationOrderSerializer
    batches_writes = False
    schema_tag = TAG

    @extend_schema(responses=serializers.CalculationSerializer)
    def post(self, request: Request) -> Response:
        """Price an event in a structure, and save nothing."""
        order = self.validated()
        camp = camp_for(self.request.user, order["event_id"], Member.Role.VIEWER)
        return Response(serializers.CalculationSerializer(_drafted(camp, order)).data)


class CampQuotesView(CampView):
    serializer_class = serializers.NewQuoteSerializer
    schema_tag = TAG

    @extend_schema(responses=serializers.ListedQuoteSerializer(many=True))
    def get(self, request: Request, **path: str) -> Response:
        """The event's saved quotes, newest first."""
        saved = self.camp.quotes.select_related("structure").order_by("-created_at", "-pk")
        return Response(serializers.ListedQuoteSerializer(saved, many=True).data)

    @extend_schema(responses={201: serializers.QuoteSerializer})
    def post(self, request: Request, **path: str) -> Response:
        """Save a quote. Later changes to the prices or to the event leave it as it is."""
        camp, order = self.camp, self.validated()
        quote = _drafted(camp, order)
        quote.scenario = order["scenario"]
        quote.save()
        return Response(serializers.QuoteSerializer(quote).data, 201)


class CompareView(CampView):
    serializer_class = serializers.ComparedCandidateSerializer
    schema_tag = TAG

    @extend_schema(
        parameters=[BaseQuery], responses=serializers.ComparedCandidateSerializer(many=True)
    )
    def get(self, request: Request, **path: str) -> Response:
        """The candidates side by side at today's prices, cheapest first."""
        return self.answer(quotes.compare(self.camp, self.query(BaseQuery)["base"]), many=True)


class QuoteView(StructuresView):
    serializer_class = serializers.QuoteSerializer
    schema_tag = TAG

    def get_object(self) -> Quote:
        quote = self.row(Quote.objects.all(), "quote")
        quote.camp = camp_for(self.request.user, quote.camp_id, Member.Role.VIEWER)
        return quote

    def get(self, request: Request, **path: str) -> HttpResponse:
        """A saved quote."""
        return self.answer(self.get_object())


class QuoteExportView(QuoteView):
    @extend_schema(
        parameters=[QuoteExportQuery],
        responses={(200, CONTENT_TYPES["xlsx"]): bytes, (200, "text/html"): str},
    )
    def get(self, request: Request, **path: str) -> HttpResponse:
        """A saved quote in Italian, as a workbook or as a page to print."""
        file_format, quote = self.query(QuoteExportQuery)["format"], self.get_object()
        if file_format == "html":
            return HttpResponse(quote_page(quote))
        return attachment(f"quote-{quote.pk}.xlsx", CONTENT_TYPES["xlsx"], quote_workbook(quote))
