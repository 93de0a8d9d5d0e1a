"""Readings, tasks and non-conformities."""

from functools import partial

from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from haccp import filters, quotas
from haccp.access import Permission
from haccp.loggers.importer import import_file
from haccp.models import ConservationPoint, NonConformity, Reading, Task, TaskCompletion
from haccp.serializers import daily, plan
from haccp.serializers.base import Saved, many, one, shape
from haccp.services import non_conformities
from haccp.services.daily import correct_reading, settle_task
from haccp.views.base import CompanyView
from haccp.views.records import WRITE_FLAGS, CrudViewSet, ListViewSet, ReadViewSet, window
from haccp.vocabularies import Outcome
from unpli.core.search import Fold

TAG = "HACCP: daily work"

_SETTLING = {
    "methods": ["post"],
    "detail": True,
    "write_permission": Permission.COMPLETE_TASKS,
    "answer_class": shape(
        "Settled", Saved, task=plan.TaskSerializer(), completion=daily.CompletionSerializer()
    ),
}


class ReadingViewSet(ReadViewSet):
    schema_tag = TAG
    queryset = Reading.objects.order_by("-recorded_at", "-created_at", "pk")
    serializer_class = daily.ReadingSerializer
    filterset_class = filters.ReadingFilter
    window_class = window(100)
    quota = quotas.READINGS
    write_permission = Permission.RECORD_TEMPERATURES
    answers_one = one("reading", serializer_class)
    answers_many = many("readings", serializer_class, "can_create")

    def create(self, request: Request) -> Response:
        """Record a temperature. One out of range opens a non-conformity, or joins its run's."""
        return self.save(None)

    @action(["post"], detail=True, serializer_class=daily.CorrectReadingSerializer)
    def correct(self, request: Request, pk: str) -> Response:
        """Give a reading another value. It keeps the old one and the reason."""
        reading = self.get_object()
        correct_reading(self.access, reading, **self.validated())
        return self.answer_with(reading)


class ImportView(CompanyView):
    schema_tag = TAG
    queryset = ConservationPoint.objects.all()
    parser_classes = [MultiPartParser]
    serializer_class = daily.LoggerUploadSerializer
    answer_class = daily.ImportedSerializer
    write_permission = Permission.RECORD_TEMPERATURES
    quota = quotas.IMPORTS
    batches_writes = False  # The file is read before the company is locked.

    def post(self, request: Request, pk: str) -> Response:
        """Import a data logger's export. Sent again, it adds nothing."""
        point, upload = self.get_object(), daily.LoggerUploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        run = partial(import_file, self.access, point.pk, upload.hints(point))
        return self.answer(**upload.respond(run).data)


class TaskViewSet(CrudViewSet):
    schema_tag = TAG
    queryset = Task.objects.order_by(Fold("name"), "pk")
    serializer_class = plan.TaskSerializer
    filterset_class = filters.TaskFilter
    write_permission = Permission.MANAGE_TASKS
    answers_one = one("task", serializer_class)
    answers_many = many("tasks", serializer_class, *WRITE_FLAGS)

    @action(serializer_class=daily.CompleteTaskSerializer, **_SETTLING)
    def complete(self, request: Request, pk: str) -> Response:
        """Record the task as done for the current day, week or longer period."""
        return self._settle(Outcome.COMPLETED)

    @action(serializer_class=daily.SkipTaskSerializer, **_SETTLING)
    def skip(self, request: Request, pk: str) -> Response:
        """Record why the task was not done. It still counts against the score."""
        return self._settle(Outcome.SKIPPED)

    def _settle(self, outcome: Outcome) -> Response:
        task = self.get_object()
        completion = settle_task(self.access, task, outcome, **self.validated())
        return self.answer_with(task, completion=completion)


class CompletionViewSet(ListViewSet):
    """Each time that a task was done or skipped, newest first."""

    schema_tag = TAG
    queryset = TaskCompletion.objects.order_by("-recorded_at", "pk")
    filterset_class = filters.CompletionFilter
    window_class = window(100)
    answers_many = many("completions", daily.CompletionSerializer)


class NonConformityViewSet(ReadViewSet):
    schema_tag = TAG
    queryset = NonConformity.objects.order_by("-started_at", "pk")
    filterset_class = filters.NonConformityFilter
    window_class = window(100)
    write_permission = Permission.MANAGE_NON_CONFORMITIES
    answers_one = one("nonConformity", daily.NonConformitySerializer)
    answers_many = many("nonConformities", daily.NonConformitySerializer, "can_resolve")

    @action(["post"], detail=True, serializer_class=daily.CorrectiveActionSerializer)
    def resolve(self, request: Request, pk: str) -> Response:
        """Record the corrective action."""
        found = self.get_object()
        non_conformities.resolve(found, self.access, **self.validated())
        return self.answer_with(found)

    @action(["post"], detail=True, serializer_class=daily.ApproveSerializer)
    def approve(self, request: Request, pk: str) -> Response:
        """Sign the corrective action off."""
        return self._review(approved=True)

    @action(["post"], detail=True, serializer_class=daily.RejectSerializer)
    def reject(self, request: Request, pk: str) -> Response:
        """Reject the corrective action, so that another is needed."""
        return self._review(approved=False)

    def _review(self, approved: bool) -> Response:
        found = self.get_object()
        non_conformities.review(found, self.access, approved, **self.validated())
        return self.answer_with(found)
