from django.urls import path

from tprflow.console import views

app_name = "console"
urlpatterns = [
    path("people/", views.people_list, name="people"),
    path("people/invite/", views.invite, name="invite"),
    path("people/<int:pk>/", views.person, name="person"),
    path("people/<int:pk>/invite/", views.invite_again, name="invite_again"),
    path("people/<int:pk>/two-factor/", views.reset_factor, name="reset_second_factor"),
    path("sign-in/", views.sign_in_rules, name="sign_in"),
    path("organisations/", views.organisation_list, name="organisations"),
    path("organisations/new/", views.organisation, name="organisation"),
    path("organisations/<int:pk>/", views.organisation, name="organisation"),
    path("outbox/", views.outbox, name="outbox"),
    path("outbox/retry/", views.retry, name="retry"),
    path("outbox/<int:pk>/", views.message, name="message"),
    path("outbox/<int:pk>/resend/", views.resend, name="resend"),
    path("outbox/<int:pk>/discard/", views.discard, name="discard"),
    path("outbox/<int:pk>/misdirected/", views.misdirected, name="misdirected"),
]
