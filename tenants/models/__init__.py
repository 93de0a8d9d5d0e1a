from tenants.models.audit import AuditEntry
from tenants.models.credentials import PasswordReset, RefreshToken, Session
from tenants.models.scoped import DomainOwned, ScopedModel, TenantOwned, Timestamped
from tenants.models.tenancy import Domain, Tenant
from tenants.models.tokens import ApiScope, ApiToken
from tenants.models.users import Role, User

__all__ = [
    "ApiScope",
    "ApiToken",
    "AuditEntry",
    "Domain",
    "DomainOwned",
    "PasswordReset",
    "RefreshToken",
    "Role",
    "ScopedModel",
    "Session",
    "Tenant",
    "TenantOwned",
    "Timestamped",
    "User",
]
