from tenants.models.audit import AuditEntry
from tenants.models.credentials import PasswordReset, RefreshToken, Session
from tenants.models.scoped import DomainOwned, ScopedModel, TenantOwned
from tenants.models.tenancy import Domain, Tenant
from tenants.models.timestamps import ManuallyTimestamped, Timestamped
from tenants.models.tokens import ApiScope, ApiToken
from tenants.models.users import Role, User

__all__ = [
    "ApiScope",
    "ApiToken",
    "AuditEntry",
    "Domain",
    "DomainOwned",
    "ManuallyTimestamped",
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
