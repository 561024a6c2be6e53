from django.urls import path

from consultation.following import views

app_name = "following"
urlpatterns = [
    path("following/routes/<slug:route>/", views.follow, name="follow"),
    path("following/<int:pk>/stop/", views.unfollow, name="unfollow"),
    path("digest/start/", views.choose_digest, {"wanted": True}, name="start_digest"),
    path("digest/stop/", views.choose_digest, {"wanted": False}, name="stop_digest"),
    path("calendar/new/", views.new_feed, name="new_feed"),
    path("calendar/revoke/", views.revoke_feed, name="revoke_feed"),
    path("calendar/<slug:token>.ics", views.feed, name="feed"),
]
