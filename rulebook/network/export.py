"""Agreed SRTs as TLK rows in PIF layout."""

from collections.abc import Iterable
from datetime import timedelta

from rulebook.network import pif, register
from rulebook.network.models import Srt
from tprflow.errors import Refused


def tlk_rows(srts: Iterable[Srt] | None = None) -> bytes:
    """These agreed SRTs, or all of them. A withdrawal ends the versions that came before it."""
    chosen = sorted(register.agreed() if srts is None else srts, key=lambda srt: srt.pk)
    earlier = register.versions(srt.key for srt in chosen if srt.seconds is None)
    rows = []
    for srt in chosen:
        if srt.seconds is None:
            rows += _ending(srt, earlier[srt.key])
        else:
            rows.append(pif.tlk_row(srt.key, srt.seconds, srt.valid_from, None))
    text = "".join(rows)
    try:
        return text.encode(pif.ENCODING)
    except UnicodeEncodeError as error:
        raise Refused(
            f"An SRT is named with “{text[error.start]}”, which a Bplan file cannot hold."
        ) from None


def _ending(withdrawal: Srt, versions: list[Srt]) -> list[str]:
    last_day = withdrawal.valid_from - timedelta(days=1)
    rows = []
    for old in versions:
        is_later = old.is_agreed and old.pk > withdrawal.pk
        if old.seconds is None or is_later or (old.valid_to and old.valid_to <= last_day):
            continue
        end, action = (last_day, "C") if old.valid_from <= last_day else (None, "D")
        rows.append(pif.tlk_row(old.key, old.seconds, old.valid_from, end, action))
    return list(dict.fromkeys(rows))
