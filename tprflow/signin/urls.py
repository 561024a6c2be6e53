"""None of allauth's own pages is served. It finds two of ours by the names that it expects."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from tprflow.signin import views

urlpatterns = [
    path("", views.account, name="account"),
    path("login/", views.SignIn.as_view(), name="login"),
    path("login/code/", views.code, name="mfa_authenticate"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("oidc/<provider_id>/login/", views.single_sign_on, name="openid_connect_login"),
    path(
        "oidc/<provider_id>/login/callback/",
        views.single_sign_on,
        {"is_back": True},
        name="openid_connect_callback",
    ),
    path("password/", views.Change.as_view(), name="password_change"),
    path("password/reset/", views.reset, name="password_reset"),
    path(
        "password/set/<uidb64>/<token>/",
        views.SetFromLink.as_view(),
        name="password_reset_confirm",
    ),
    path("two-factor/", views.set_up, name="second_factor"),
    path("two-factor/off/", views.turn_off, name="second_factor_off"),
    path("two-factor/recovery-codes/", views.recovery_codes, name="recovery_codes"),
    path("two-factor/recovery-codes/new/", views.renew_recovery_codes, name="new_recovery_codes"),
]
