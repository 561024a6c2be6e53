from django.contrib.auth import views as auth
from django.urls import path, reverse_lazy

from tprflow.console import forms, views

_home = reverse_lazy("home")
urlpatterns = [
    path("", views.account, name="account"),
    path(
        "login/",
        auth.LoginView.as_view(
            template_name="console/sign_in.html",
            form_class=forms.SignInForm,
            extra_context={"heading": "Sign in", "button": "Sign in"},
        ),
        name="login",
    ),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path(
        "password/",
        auth.PasswordChangeView.as_view(
            template_name="web/form_page.html",
            success_url=_home,
            extra_context={"heading": "Change your password", "back": _home},
        ),
        name="password_change",
    ),
    path("password/reset/", views.reset_password, name="password_reset"),
    path(
        "password/set/<uidb64>/<token>/",
        auth.PasswordResetConfirmView.as_view(
            template_name="console/set_password.html",
            post_reset_login=True,
            success_url=_home,
            extra_context={"heading": "Set your password", "button": "Save and sign in"},
        ),
        name="password_reset_confirm",
    ),
]
