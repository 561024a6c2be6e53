"""What the web application is made of."""

from typing import Any

from tprflow.settings.installation import IN_CHECKOUT, PACKAGE_DIR

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "simple_history",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "tprflow.accounts",
    "tprflow.audit",
    "tprflow.files",
    "tprflow.jobs",
    "tprflow.mail",
    "tprflow.documents",
    "tprflow.web",
    "tprflow.signin",
    "tprflow.console",
    "tprflow.backup",
    "tprflow.server",
    "rulebook",
    "rulebook.network",
    "rulebook.review",
    "rulebook.schedules",
    "proposals",
    "consultation.cases",
    "consultation.forums",
    "consultation.books",
    "consultation.publishing",
    "consultation.cycles",
    "consultation.tovr",
    "consultation.access",
    "consultation.dossier",
    "consultation.reports",
    "consultation.search",
    "consultation.following",
    "consultation.api",
    "consultation.home",
]
MIDDLEWARE = [
    "tprflow.arrival.middleware",
    "tprflow.logs.request_middleware",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",  # first, so that it covers static files too
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "tprflow.web.middleware.SizeMiddleware",
    "tprflow.web.middleware.MethodMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "tprflow.web.refusals.RefusalMiddleware",
    "tprflow.signin.middleware.SecondFactorMiddleware",
    "tprflow.web.forms.RepeatMiddleware",
    "tprflow.web.forms.EditMiddleware",
]
ROOT_URLCONF = "tprflow.urls"
TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [(PACKAGE_DIR.parent if IN_CHECKOUT else PACKAGE_DIR) / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "tprflow.web.tags",
                "rulebook.tags",
                "consultation.cases.templatetags.cases",
            ],
        },
    }
]
FORM_RENDERER = "tprflow.web.renderers.Renderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
CSRF_FAILURE_VIEW = "tprflow.web.refusals.expired"

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "Europe/London"
USE_TZ = True
USE_I18N = False  # there is one language, and looking it up costs time in every link and number
