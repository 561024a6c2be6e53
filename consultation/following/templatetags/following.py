from typing import Any

from django import template

from consultation.following.models import Feed, Follow
from rulebook.models import Route
from tprflow.accounts.models import User
from tprflow.mail import digest, news

register = template.Library()


@register.simple_tag
def choices_of(user: User) -> dict[str, Any]:
    return {
        "follows": Follow.objects.filter(user=user).select_related("route"),
        "routes": Route.objects.all(),
        "has_digest": digest.is_chosen_by(user),
        "digest_time": news.DIGEST_TIME,
        "feed": Feed.objects.filter(user=user).first(),
    }
