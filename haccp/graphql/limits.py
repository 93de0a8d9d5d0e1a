"""What one query may ask for: its depth, its size, and the records that it reads."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from graphql import FieldNode, FragmentSpreadNode, GraphQLError, ValidationRule

MAX_TOKENS = 1000
MAX_DEPTH = 6
#: Enough for the usual introspection query, whose `ofType` chains run long.
MAX_INTROSPECTION_DEPTH = 20
MAX_FIELDS = 400
MAX_RECORDS = 2000


@dataclass
class Budget:
    left: int = MAX_RECORDS

    def spend(self, records: int) -> None:
        self.left -= records
        if self.left < 0:
            raise GraphQLError(_("A query may read %d records at most.") % MAX_RECORDS)


class SizeRule(ValidationRule):
    """Measures an operation with its fragments spread, and stops as soon as it is too large."""

    def enter_operation_definition(self, operation: Any, *args: Any) -> None:
        pending, size = [(each, 1, MAX_DEPTH) for each in operation.selection_set.selections], 0
        while pending:
            node, depth, max_depth = pending.pop()
            size += 1
            if depth > max_depth or size > MAX_FIELDS:
                limits = {"depth": MAX_DEPTH, "fields": MAX_FIELDS}
                message = _("A query may be %(depth)d levels deep, with %(fields)d fields at most.")
                self.report_error(GraphQLError(message % limits, operation))
                return
            if isinstance(node, FragmentSpreadNode):
                node = self.context.get_fragment(node.name.value)
            elif isinstance(node, FieldNode):
                depth += 1
                if node.name.value in ("__schema", "__type"):
                    max_depth = MAX_INTROSPECTION_DEPTH
            if node and node.selection_set:
                pending += [(each, depth, max_depth) for each in node.selection_set.selections]
