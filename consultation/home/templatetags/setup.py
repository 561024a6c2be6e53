from typing import Any

from django import template

from consultation.home import setup

register = template.Library()


@register.inclusion_tag("consultation/home/next_step.html", takes_context=True)
def next_in_setting_up(context: template.Context) -> dict[str, Any]:
    """Leads an admin on from the page that confirms one step."""
    has_acted = context["user"].is_admin and context.get("messages")
    return {"step": setup.next_step() if has_acted else None}
