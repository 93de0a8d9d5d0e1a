from rest_framework.exceptions import APIException


class Refused(APIException):
    """A well-formed request that a rule forbids."""

    status_code = 400
    default_code = "refused"
