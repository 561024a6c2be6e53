from django.urls import path

from tprflow.console import outbox_views, people_views, views

app_name = "console"
urlpatterns = [
    path("people/", people_views.people_list, name="people"),
    path("people/invite/", people_views.invite, name="invite"),
    path("people/<int:pk>/", people_views.person, name="person"),
    path("people/<int:pk>/invite/", people_views.invite_again, name="invite_again"),
    path("people/<int:pk>/two-factor/", people_views.reset_factor, name="reset_second_factor"),
    path("sign-in/", people_views.sign_in_rules, name="sign_in"),
    path("organisations/", views.organisation_list, name="organisations"),
    path("organisations/new/", views.organisation, name="organisation"),
    path("organisations/<int:pk>/", views.organisation, name="organisation"),
    path("outbox/", outbox_views.outbox, name="outbox"),
    path("outbox/retry/", outbox_views.retry, name="retry"),
    path("outbox/<int:pk>/", outbox_views.message, name="message"),
    path("outbox/<int:pk>/resend/", outbox_views.resend, name="resend"),
    path("outbox/<int:pk>/discard/", outbox_views.discard, name="discard"),
    path("outbox/<int:pk>/misdirected/", outbox_views.misdirected, name="misdirected"),
]
