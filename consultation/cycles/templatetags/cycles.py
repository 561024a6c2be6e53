"""What a proposal's page says about the route cycle that it is in."""

from typing import Any

from django import template

from consultation.cases.models import Case
from consultation.cycles import contents

register = template.Library()


@register.inclusion_tag("consultation/cycles/place.html")
def place_in_cycle(case: Case) -> dict[str, Any]:
    return {"route_cycle": contents.route_cycle_of(case), "case": case}


@register.simple_tag(takes_context=True)
def representations_on(context: template.Context, case: Case) -> dict[str, Any]:
    """List the representations on the Draft Rules. The page shows those on its own notices."""
    made = contents.representations_on(case.proposed)
    on_draft = [one for one in made if one.position.response.consultee.round.edition_id]
    return {
        "representations": [contents.shown_to(context["user"], one) for one in on_draft],
        "responded": len({one.organisation for one in on_draft}),
    }
