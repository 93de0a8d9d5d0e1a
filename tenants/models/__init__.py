from tenants.models.audit import AuditEntry
from tenants.models.credentials import PasswordReset, RefreshToken, Session
from tenants.models.scoped import DomainOwned, ScopedModel, TenantOwned
from tenants.models.tenancy import Domain, DomainLogo, Tenant
from tenants.models.timestamps import ManuallyTimestamped, Timestamped
from tenants.models.tokens import ApiScope, ApiToken
from tenants.models.uploads import KeptUpload
from tenants.models.users import Role, User

__all__ = [
    "ApiScope",
    "ApiToken",
    "AuditEntry",
    "Domain",
    "DomainLogo",
    "DomainOwned",
    "KeptUpload",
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
