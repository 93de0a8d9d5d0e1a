from postman.vocabulary import NO_TOKEN, Folder, Request, delete, get, post

NEW_PASSWORD = {"password": "nuova-password", "password_confirmation": "nuova-password"}


def login(name: str, email: str, password: str = "{{password_default}}") -> Request:
    body = {"email": email, "password": password, "device_name": "Postman"}
    return post(name, "/api/auth/login", body).signed(NO_TOKEN).has({"token_type": "Bearer"})


PASSWORDS = Folder(
    "Password e logout",
    post(
        "Crea un account di prova",
        "/api/users",
        {"name": "Prova", "email": "prova-{{run}}@example.org", "password": "prima-password"},
    )
    .signed("tenant_access_token")
    .gives(201)
    .saves(trial_user_id="id", trial_email="email"),
    login("Login (account di prova)", "{{trial_email}}", "prima-password").saves(
        trial_access_token="token"
    ),
    post(
        "Cambio password",
        "/api/auth/change-password",
        {"current_password": "prima-password", **NEW_PASSWORD},
    ).fills("message"),
    post("Logout", "/api/auth/logout").fills("message"),
    get("Me dopo il logout (401)", "/api/me").gives(401).has({"message": "Unauthenticated."}),
    post("Password dimenticata", "/api/auth/forgot-password", {"email": "{{trial_email}}"})
    .signed(NO_TOKEN)
    .fills("message"),
    post(
        "Reset password",
        "/api/auth/reset-password",
        {"token": "{{reset_token}}", "email": "{{trial_email}}", **NEW_PASSWORD},
    )
    .signed(NO_TOKEN)
    .gives(200, 422)
    .check(
        "accetta solo il token inviato", "if (body.errors) pm.expect(body.errors).keys('token')"
    ),
    delete("Elimina l'account di prova", "/api/users/{{trial_user_id}}")
    .signed("tenant_access_token")
    .gives(204),
    about="Per completare il reset, copia in `reset_token` il token ricevuto per e-mail.",
    token="trial_access_token",
)

FOLDER = Folder(
    "Auth",
    login("Login - Superadmin", "{{superadmin_email}}")
    .has({"user.role": "superadmin"})
    .saves(tenant_access_token="token", superadmin_access_token="token"),
    login("Login (utente di dominio)", "{{user_email}}")
    .has({"user.role": "user"})
    .saves(tenant_access_token="token"),
    login("Login (tenant admin)", "{{admin_email}}")
    .has({"user.role": "admin"})
    .saves(tenant_access_token="token", tenant_id="tenant_id", domain_id="domain_id")
    .saves(e015_tenant_id="tenant_id"),
    get("Me", "/api/me").has({"email": "{{admin_email}}"}).fills("tenant", "domain"),
    PASSWORDS,
    about="Ogni login salva `tenant_access_token`, usato dalle richieste successive.",
    settings={
        "superadmin_email": "superadmin@teknet.it",
        "admin_email": "admin@carate-brianza.unpli.test",
        "user_email": "user@carate-brianza.unpli.test",
        "password_default": "password",
        "reset_token": "il-token-ricevuto-per-e-mail",
    },
)
