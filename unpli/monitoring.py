"""Each request's id, log line and metrics; and the routes that an operator's probes call."""

import logging
import os
import re
import time
from secrets import compare_digest, token_hex
from typing import Any

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.db import Error as DatabaseError
from django.db import connection
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.urls import resolve
from prometheus_client import CONTENT_TYPE_LATEST, REGISTRY, CollectorRegistry, Counter, Histogram
from prometheus_client.exposition import generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

from unpli import logs
from unpli.core.api.errors import Unavailable, as_refusal
from unpli.core.bearer import bearer_token
from unpli.core.counters import redis_answers
from unpli.core.limits import client_address
from unpli.core.middleware import Handler

logger = logging.getLogger("unpli.requests")

PROBES = {"/health", "/health/ready", "/api/v1/health", "/metrics"}
METHODS = {"GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE"}
REQUESTS = Counter("unpli_requests", "Answers given.", ["route", "method", "status"])
LIMIT_HITS = Counter("unpli_rate_limit_hits", "Requests refused by a rate limit.", ["route"])
LATENCY = Histogram(
    "unpli_request_duration_seconds",
    "The time until an answer begins.",
    ["route"],
    buckets=(0.005, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 3, 10, 30),
)

_is_usable_id = re.compile(r"[\w.-]{1,64}", re.ASCII).fullmatch


class MonitoringMiddleware:
    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponseBase:
        start, given = time.perf_counter(), request.META.get("HTTP_X_REQUEST_ID", "")
        request.id = given if _is_usable_id(given) else token_hex(8)
        token = logs.request_id.set(request.id)
        try:
            response = _probe_for_any_host(request) or self.get_response(request)
            response["X-Request-Id"] = request.id
            _record(request, response.status_code, time.perf_counter() - start)
            return response
        finally:
            logs.request_id.reset(token)


def _probe_for_any_host(request: HttpRequest) -> HttpResponseBase | None:
    """A load balancer asks by address, or by a container's name. These never use the host."""
    if (path := request.path_info.removesuffix("/")) not in PROBES:
        return None
    try:
        request.get_host()
    except DisallowedHost:
        request.resolver_match = resolve(path)
        try:
            return request.resolver_match.func(request)
        except Http404:
            return JsonResponse({"message": "Not found."}, status=404)
    return None


def _record(request: HttpRequest, status: int, seconds: float) -> None:
    # The pattern, not the path: callers must not be able to make up label values.
    route = request.resolver_match.route if request.resolver_match else "other"
    method = request.method if request.method in METHODS else "other"
    REQUESTS.labels(route, method, status).inc()
    LATENCY.labels(route).observe(seconds)
    if status == 429:
        LIMIT_HITS.labels(route).inc()
    # No query string, header or body: those are where secrets travel.
    fields = {"status": status, "ms": round(seconds * 1000, 1), "address": client_address(request)}
    logger.info("%s %s", method, request.path, extra={"fields": fields})


def health(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


def ready(request: HttpRequest) -> HttpResponse:
    """Without Redis a node still serves, so only the database decides the status."""
    checks = {"database": _database_answers()}
    if settings.REDIS_URL:
        checks["redis"] = redis_answers()
    status = "ok" if all(checks.values()) else "degraded" if checks["database"] else "unavailable"
    body = {"status": status} | {name: "ok" if ok else "down" for name, ok in checks.items()}
    return as_refusal(JsonResponse(body), None if checks["database"] else Unavailable())


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except DatabaseError:
        return False
    return True


def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        raise Http404
    if not compare_digest((bearer_token(request) or "").encode(), settings.METRICS_TOKEN.encode()):
        challenge = {"WWW-Authenticate": "Bearer"}
        return JsonResponse({"message": "Unauthenticated."}, status=401, headers=challenge)
    registry = REGISTRY
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:  # `serve` sets it for several workers.
        MultiProcessCollector(registry := CollectorRegistry())
    return HttpResponse(generate_latest(registry), CONTENT_TYPE_LATEST)
