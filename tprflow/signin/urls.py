"""None of allauth's own pages is served. It finds two of ours by the names that it expects."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from tprflow.signin.views import account, passwords, signing_in

urlpatterns = [
    path("", account.account, name="account"),
    path("login/", signing_in.SignIn.as_view(), name="login"),
    path("login/code/", signing_in.code, name="mfa_authenticate"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("oidc/<provider_id>/login/", signing_in.single_sign_on, name="openid_connect_login"),
    path(
        "oidc/<provider_id>/login/callback/",
        signing_in.single_sign_on,
        {"is_back": True},
        name="openid_connect_callback",
    ),
    path("password/", passwords.Change.as_view(), name="password_change"),
    path("password/reset/", passwords.reset, name="password_reset"),
    path(
        "password/set/<uidb64>/<token>/",
        passwords.SetFromLink.as_view(),
        name="password_reset_confirm",
    ),
    path("two-factor/", account.set_up, name="second_factor"),
    path("two-factor/off/", account.turn_off, name="second_factor_off"),
    path("two-factor/recovery-codes/", account.recovery_codes, name="recovery_codes"),
    path("two-factor/recovery-codes/new/", account.renew_recovery_codes, name="new_recovery_codes"),
]
