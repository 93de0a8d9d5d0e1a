from haccp.models.company import Company, CompanyOwned, WorkingYear
from haccp.models.history import Amendment, KeptCheck, PlanVersion
from haccp.models.inventory import Product, ProductCategory, ShoppingList
from haccp.models.menus import Menu
from haccp.models.people import Department, Presence, SecurityEvent, StaffMember
from haccp.models.plan import ConservationPoint, Scheduled, Task
from haccp.models.records import NonConformity, Reading, ReadingImport, TaskCompletion

__all__ = [
    "Amendment",
    "Company",
    "CompanyOwned",
    "ConservationPoint",
    "Department",
    "KeptCheck",
    "Menu",
    "NonConformity",
    "PlanVersion",
    "Presence",
    "Product",
    "ProductCategory",
    "Reading",
    "ReadingImport",
    "Scheduled",
    "SecurityEvent",
    "ShoppingList",
    "StaffMember",
    "Task",
    "TaskCompletion",
    "WorkingYear",
]
