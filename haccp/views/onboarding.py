"""`/onboarding/*`, and the settings and vocabularies that its forms are filled from."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response

from haccp import models, quotas
from haccp.access import Permission
from haccp.onboarding import STEPS, Onboarding
from haccp.serializers import company, onboarding, vocabularies
from haccp.views.base import CompanyView, HaccpView

TAG = "HACCP: onboarding"


class ProgressView(CompanyView):
    schema_tag = TAG
    answer_class = onboarding.ProgressSerializer

    def get(self, request: Request) -> Response:
        """How far the company's set-up has got."""
        done, total = self.company.steps_done, len(STEPS)
        return self.answer(
            current_step=min(done + 1, total),
            completed_steps=range(1, done + 1),
            total_steps=total,
            progress_percentage=round(100 * done / total),
            can_proceed=self.access.may(Permission.MANAGE_SETTINGS),
            **{"next_step": done + 1} if done < total else {},
        )


class SetUpView(CompanyView):
    schema_tag = TAG
    quota = quotas.ONBOARDING

    def onboarding(self) -> Onboarding:
        return Onboarding(self.company, self.get_serializer_context())

    def error_response(self, error: exceptions.APIException) -> Response:
        response = super().error_response(error)
        response.data = {"validationErrors": {}, "canProceed": False} | response.data
        return response


class StepView(SetUpView):
    number = 0

    @classmethod
    def numbered(cls, number: int) -> Any:
        return cls.as_view(
            number=number,
            serializer_class=onboarding.REQUESTS[number],
            answer_class=onboarding.ANSWERS[number],
        )

    def post(self, request: Request) -> Response:
        """Save one step, after those before it. Sent again, it updates what it saved."""
        return self.answer(**self.onboarding().step(self.number, request.data))


class CompleteView(SetUpView):
    serializer_class = onboarding.Complete
    answer_class = onboarding.CompletedSerializer

    def post(self, request: Request) -> Response:
        """Save all seven steps, or nothing. A new record's `id` names it for the later steps."""
        saved = self.onboarding().complete(request.data)
        counted = {
            "departments": models.Department,
            "staff": models.StaffMember,
            "conservation_points": models.ConservationPoint,
            "tasks": models.Task,
            "products": models.Product,
        }
        return self.answer(
            company=self.company,
            summary={key: model.objects.count() for key, model in counted.items()},
            next_steps=[
                _("Have your staff accept the invites that they were mailed."),
                _("Record each point's temperature on every open day, at /cucina."),
                _("Print the register before an inspection."),
            ],
            invite_tokens=saved["invite_tokens"],
            warnings=saved["warnings"],
        )


class SettingsView(CompanyView):
    schema_tag = TAG
    answer_class = company.Settings

    def get(self, request: Request) -> Response:
        """What steps 1 and 7 saved. Send those steps again to change it."""
        return self.answer(
            id=self.company.id,
            business_info=self.company,
            calendars=models.WorkingYear.objects.order_by("fiscal_year_start"),
        )


class VocabulariesView(HaccpView):
    schema_tag = TAG
    authentication_classes = []
    min_role = None  # The registration form needs the business types.
    answer_class = vocabularies.Vocabularies

    def get(self, request: Request) -> Response:
        """Every closed list. Input may use an id or a label, in any case."""
        return self.answer(**vocabularies.everything())
