"""Uploading and downloading files. Other requests refer to an uploaded file by its id."""

from typing import Any

from django.http import FileResponse
from ninja import File, Router, UploadedFile

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.resources import positions, tovrs
from consultation.api.values import FileOut
from consultation.cases import visibility
from consultation.cases.models import Filing
from proposals.models import Evidence, Proposal
from tprflow.accounts.models import User
from tprflow.files import store
from tprflow.files.models import StoredFile
from tprflow.web.request import Request, download

router = Router()


def answers_with(media_type: str) -> dict[str, Any]:
    content = {media_type: {"schema": {"type": "string", "format": "binary"}}}
    return {"responses": {200: {"content": content}}}


@router.post("/files", response={201: FileOut}, summary="Upload a file")
def upload_file(request: Request, file: File[UploadedFile]) -> FileOut:
    """Send it as the form's `file`. Nobody else can read it until you attach it to something."""
    if len(request.FILES.getlist("file")) > 1:
        raise invalid("Send one file at a time.", "file")
    with renaming({"": "file"}):
        return FileOut.read(store.store(request.user, file.name or "file", file))


@router.get("/files/{int:id}", summary="Download a file", openapi_extra=answers_with("*/*"))
def download_file(request: Request, id: int) -> FileResponse:
    """One that you uploaded, or one that is attached to something that you may read."""
    file = StoredFile.objects.filter(pk=id).first()
    if file and (file.stored_by_id == request.user.pk or _is_attached_for(request.user, file)):
        return download(file)
    raise lookups.missing("file")


def _is_attached_for(user: User, file: StoredFile) -> bool:
    visible = Proposal.objects.visible_to(user)
    evidence = Evidence.objects.filter(file=file, revision__proposal__in=visible)
    statements = [
        *positions.responses_for(user).filter(files=file),
        *visibility.appeals(user).filter(files=file),
        *Filing.objects.filter(case__in=tovrs.known_to(user), files=file),
    ]
    return any(one.is_open_to(user) for one in evidence) or any(
        visibility.can_read(user.organisation, one) for one in statements
    )
