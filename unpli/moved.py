"""Released names that have moved. `unpli.old_imports` keeps each working, with a warning."""

#: An old path, and where it is now.
#:
#: - `module`: its new module, or the several that it was split into.
#: - `module:name`: `other.module:name`, or a new name in the same module.
#: - `module:Class.attribute`: its new name in the same class.
#:
#: The `module` of the last two is the present one, or the old one if that was split.
MOVED: dict[str, str | tuple[str, ...]] = {
    # agenda
    "agenda.entries": "agenda.listings",
    "agenda.listings:Entry": "Listing",
    "agenda.views:AgendaView.entries": "listings",
    "agenda.views:home": "tenants.views.start_page:start_page",
    # catalog
    "catalog.editions": "catalog.services.next_year",
    "catalog.files": "catalog.services.media",
    "catalog.overview": "catalog.admin.dashboard.overview",
    "catalog.readiness": "catalog.admin.dashboard.readiness",
    "catalog.recurrence": "catalog.dates.recurrence",
    "catalog.schema": "catalog.views.openapi",
    "catalog.services:R": "catalog.services.links:R",
    "catalog.timetable": "catalog.dates.timetable",
    "catalog.transfer.matching:SAME_SPOT_KM": "catalog.transfer.facts:SAME_SPOT_KM",
    "catalog.transfer.matching:letters": "catalog.transfer.facts:letters",
    "catalog.transfer.schedules:repeat": "catalog.transfer.reading.repeats:repeat",
    # catalog.admin
    "catalog.admin.base:RecordAdmin.parts": "subforms",
    "catalog.admin.commerce": ("catalog.admin.stores", "catalog.admin.promotions"),
    "catalog.admin.fields:Bilingual.part": "in_one_language",
    "catalog.admin.forms:Part": "Subform",
    "catalog.admin.forms:RecordForm.changed_parts": "changed_subforms",
    "catalog.admin.forms:RecordForm.part_specs": "subform_specs",
    "catalog.admin.forms:RecordForm.parts": "subforms",
    "catalog.admin.home": "catalog.admin.dashboard.home",
    "catalog.admin.library": (
        "catalog.admin.addresses",
        "catalog.admin.contacts",
        "catalog.admin.media",
        "catalog.admin.terms",
    ),
    "catalog.admin.library:LIBRARY": "SHARED_SECTION",
    "catalog.admin.library:LibraryAdmin": "SharedRecordAdmin",
    "catalog.admin.parts": "catalog.admin.subforms",
    "catalog.admin.rules:SUNDAY": "catalog.dates.words:SUNDAY",
    "catalog.admin.rules:numbered_day": "catalog.dates.words:day_in_words",
    "catalog.admin.subforms:RowPart": "RecordSubform",
    "catalog.admin.tracks": "catalog.admin.routes",
    "catalog.admin.visits": (
        "catalog.admin.events",
        "catalog.admin.itineraries",
        "catalog.admin.routes",
        "catalog.admin.venues",
    ),
    "catalog.admin.transfer:ImportForm": "tenants.backoffice.importing:ImportForm",
    "catalog.admin.transfer:SHOWN_MESSAGES": "tenants.backoffice.importing:SHOWN_MESSAGES",
    "catalog.admin.widgets:Upload": "tenants.backoffice.uploads:Upload",
    "catalog.admin.visits:OUTING": "catalog.admin.layout:OUTING",
    # catalog.documents
    "catalog.documents.graph:Graph.briefs": "visibility_rows",
    "catalog.documents.graph:Graph.load_briefs": "load_visibility_rows",
    "catalog.documents.query:listed_spans": "unpli.retired:listed_spans",
    "catalog.documents.query:meeting": "filter_by_criteria",
    "catalog.documents.query:next_starts": "unpli.retired:next_starts",
    "catalog.documents.rebuild:digest_of_sources": "unpli.retired:digest_of_sources",
    "catalog.documents.render:Record": "RecordDict",
    "catalog.documents.selection:Entry": "DocumentVersion",
    "catalog.documents.selection:Selection.entries": "versions",
    # catalog.models
    "catalog.models.commerce": ("catalog.models.stores", "catalog.models.promotions"),
    "catalog.models.documents:Edition": "DocumentFingerprint",
    "catalog.models.parts": ("catalog.models.addresses", "catalog.models.contacts"),
    "catalog.models.visits": (
        "catalog.models.events",
        "catalog.models.itineraries",
        "catalog.models.routes",
        "catalog.models.venues",
    ),
    # catalog.serializers
    "catalog.serializers.parts": (
        "catalog.serializers.addresses",
        "catalog.serializers.contacts",
        "catalog.serializers.media",
        "catalog.serializers.terms",
    ),
    # catalog.services
    "catalog.services.media:THUMBNAIL_SIZE": "unpli.core.uploads:THUMBNAIL_SIZE",
    "catalog.services.media:MAX_PIXELS": "unpli.core.pictures:MAX_PIXELS",
    "catalog.services.media:checked_thumbnail": "unpli.core.uploads:checked_thumbnail",
    "catalog.services.picture_metadata": "unpli.core.picture_metadata",
    "catalog.services.pictures": "unpli.core.pictures",
    "catalog.services.next_year:YEAR": "catalog.dates.next_year:YEAR",
    # catalog.transfer
    "catalog.transfer.linked_rows:Parts": "LinkedRowWriter",
    "catalog.transfer.matching:Entry": "MatchedRow",
    "catalog.transfer.matching:entries_of": "distinct_rows",
    "catalog.transfer.parts": "catalog.transfer.linked_rows",
    "catalog.transfer.record_writer:Saving": "RecordWriter",
    "catalog.transfer.saving": "catalog.transfer.record_writer",
    # catalog.views
    "catalog.views.published:ListingViewSet.has_entries": "set_and_match_listing_etag",
    "catalog.views.published:PublishedView.is_unchanged": "set_and_match_etag",
    # haccp
    "haccp.admin:RecordAdmin": "ReadOnlyAdmin",
    "haccp.graphql.types:Record": "BaseType",
    "haccp.pages.kitchen:SESSION_KEY": "haccp.pages.base:SESSION_KEY",
    "haccp.pages.kitchen:SignInForm": "haccp.pages.base:SignInForm",
    "haccp.register.content:Entry": "haccp.register.readings:ReadingLine",
    "haccp.register.content:MAX_LISTED_A_DAY": "haccp.register.readings:MAX_LISTED_A_DAY",
    "haccp.rules.compliance:PointRecord": "PointHistory",
    "haccp.rules.compliance:TaskRecord": "TaskHistory",
    "haccp.serializers.base:RecordSerializer": "CompanyOwnedSerializer",
    "haccp.urls:doors": "account_routes",
    "haccp.views.records:ListViewSet.part": "page_of",
    # structures
    "structures.admin:PartAdmin": "ChildAdmin",
    "structures.views.auth:DoorView": "SignedOutView",
    # tenants
    "tenants.admin.access": ("tenants.admin.users", "tenants.admin.tokens"),
    "tenants.admin.base": "tenants.backoffice.base",
    "tenants.admin.doors": "tenants.backoffice.sign_in",
    "tenants.admin.forms": "tenants.backoffice.forms",
    "tenants.admin.history": "tenants.backoffice.history",
    "tenants.admin.site": "tenants.backoffice.site",
    "tenants.admin.tenancy:DomainAdmin": "tenants.admin.domains:DomainAdmin",
    "tenants.admin.urls": "tenants.backoffice.urls",
    "tenants.admin.workspace": "tenants.backoffice.workspace",
    "tenants.admin.writing": "tenants.backoffice.writing",
    "tenants.admin:ScopedAdmin": "tenants.backoffice:ScopedAdmin",
    "tenants.admin:ScopedForm": "tenants.backoffice:ScopedForm",
    "tenants.admin:ScopedStackedInline": "tenants.backoffice:ScopedStackedInline",
    "tenants.admin:ScopedTabularInline": "tenants.backoffice:ScopedTabularInline",
    "tenants.admin:register": "tenants.backoffice:register",
    "tenants.admin:site": "tenants.backoffice:site",
    "tenants.models.scoped:Timestamped": "tenants.models.timestamps:Timestamped",
    "tenants.writes.batch:Batch.will_delete": "will_change",
    "tenants.writes.batch:lock_tenant": "tenants.writes.turns:lock_tenant",
    # unpli
    "unpli.management.commands.restore:PREFILLED": "unpli.retired:PREFILLED",
    "unpli.core.tables.header:find_header": "unpli.retired:find_header",
    "unpli.core.tables.importing:few_collections": "unpli.retired:no_effect",
}
