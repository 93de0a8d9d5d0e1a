"""The values that may differ from a release's. Copy the patterns from what the gate prints.

A corrected result needs a line here, as narrow as it can be, and one in docs/upgrading.md.
"""

from release_gate.compare import Allowed

ALLOWED = [
    Allowed(r"/auth/csrf", r"\.(csrfToken|expiresAt)$", "new at each request"),
    Allowed(r"/api/api-tokens", r"\.last_used_at$", "the gate uses the tokens"),
    Allowed(r"/api/audit/compliance", r"\.generatedAt$", "the clock"),
    Allowed(r"/api/audit/logs", r"\.dateRange\.end$", "the clock"),
    Allowed(r"/api/security/events", r"\.lastCheck$", "the clock"),
    Allowed(r"/api/vocabularies", r"\.securityEventTypes$", "the list has one more"),
    # Corrected results:
    Allowed(r"/media/", r"\.has_gps$", "pictures lose their EXIF"),
    Allowed(r"/media-resources/9$", r"\.binary_content$", "the one picture that had any"),
    Allowed(r"/e015/schedules", r"total$|@lastPage$", "a deleted event's schedule is withheld"),
    Allowed(r"/e015/schedules[^ ]*(all|json)$", r"\.(Schedule|data)$", "the same, in a whole feed"),
    Allowed(r"/api/schedules(/17$|\?)", r"(body|\[16\])\.updated_at$", "and so it changed"),
]
