"""How people prove who they are: docs/sign-in.md."""

from tprflow import identity_providers
from tprflow.settings.installation import env

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["tprflow.signin.sessions.Backend"]
SESSION_ENGINE = "tprflow.signin.sessions"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"

INVITATION_DAYS = max(1, env.int("TPRFLOW_INVITATION_DAYS", 7))
PASSWORD_RESET_TIMEOUT = INVITATION_DAYS * 24 * 3600  # tprflow/signin/links.py shortens a reset's
PROXY_COUNT = env.int("TPRFLOW_PROXY_COUNT", 0)
IDENTITY_PROVIDERS = identity_providers.read(env)

ACCOUNT_ADAPTER = "tprflow.signin.adapters.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*"]  # nobody signs up, but allauth checks this against the above
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
MFA_RECOVERY_CODE_DIGITS = 10
MFA_TOTP_ISSUER = "tprflow"
MFA_TOTP_TOLERANCE = 1  # a phone's clock may be half a minute out
SOCIALACCOUNT_ADAPTER = "tprflow.signin.openid.ProviderAdapter"
SOCIALACCOUNT_REQUESTS_TIMEOUT = 10
