"""What the place and load fields offer as someone types."""

from django.http import JsonResponse

from rulebook.network import places, timing_loads
from tprflow.web.request import Request


def for_place(request: Request) -> JsonResponse:
    return JsonResponse({"suggestions": list(map(str, places.suggestions(_typed(request))))})


def for_load(request: Request) -> JsonResponse:
    return JsonResponse({"suggestions": list(map(str, timing_loads.suggestions(_typed(request))))})


def _typed(request: Request) -> str:
    return request.GET.get("q", "").replace("\0", "")[:80]
