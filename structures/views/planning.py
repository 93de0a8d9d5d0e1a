"""Choosing where a camp goes: suggestions, candidates and the tasks of contacting them."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from structures import filters
from structures.models import Candidate, Task
from structures.serializers.camps import (
    CandidateSerializer,
    ContactTaskSerializer,
    NewCandidateSerializer,
)
from structures.serializers.queries import SuggestQuery
from structures.serializers.quotes import PricedSuggestionSerializer, SuggestionSerializer
from structures.services import camps
from structures.services.quotes import Offer
from structures.views.base import CampView


class SuggestView(CampView):
    @extend_schema(parameters=[SuggestQuery], responses=PricedSuggestionSerializer(many=True))
    def get(self, request: Request, **path: str) -> Response:
        """Structures that take the event's branch in its season: nearest, then cheapest, first."""
        camp, query = self.camp, self.query(SuggestQuery)
        found = filters.suggest(camp, query["base"], query["fit"]).prefetch_related("cost_options")
        offers = [Offer(camp, structure) for structure in found[: query["limit"]]]
        serializer = PricedSuggestionSerializer if query["fit"] else SuggestionSerializer
        return Response(serializer(offers, many=True).data)


class CandidatesView(CampView):
    serializer_class = NewCandidateSerializer

    @extend_schema(responses={201: CandidateSerializer})
    def post(self, request: Request, **path: str) -> Response:
        """Put a structure on the event's list, as `to_contact`."""
        return Response(CandidateSerializer(self.saved(camp=self.camp)).data, 201)


class CandidateView(CampView):
    serializer_class = CandidateSerializer

    def get_object(self) -> Candidate:
        return self.row(self.camp.candidates.all(), "candidate")

    def patch(self, request: Request, **path: str) -> Response:
        """Change the status or the assignment. Confirming a structure that is taken gives 409."""
        candidate = self.get_object()
        if self.validated().get("status") == Candidate.Status.CONFIRMED:
            camps.require_free(candidate)
        return self.answer(self.saved(candidate))

    def delete(self, request: Request, **path: str) -> Response:
        """Take a structure off the list, which frees it if it was confirmed."""
        self.get_object().delete()
        return Response(status=204)


class TasksView(CampView):
    serializer_class = ContactTaskSerializer

    @extend_schema(responses={201: ContactTaskSerializer})
    def post(self, request: Request, **path: str) -> Response:
        """Add a contact task. Every field is optional."""
        return self.answer(self.saved(camp=self.camp), 201)


class TaskView(CampView):
    serializer_class = ContactTaskSerializer

    def get_object(self) -> Task:
        return self.row(self.camp.tasks.all(), "task")

    def patch(self, request: Request, **path: str) -> Response:
        """Change the fields that are sent."""
        return self.answer(self.saved(self.get_object()))

    def delete(self, request: Request, **path: str) -> Response:
        """Delete the task."""
        self.get_object().delete()
        return Response(status=204)
