"""Whether a CIF update is the next one after the last file. No Django.

An update's header names the file that it follows. Network Rail's weekly full files (DFROC2x) and
daily updates (DFROC1x) are two series, so an update never names a full file. In each series the
last letter moves on daily, and goes from Z back to A. The two series' letters are not always in
step, so the days on which the files were extracted are compared as well.
"""

import re
from datetime import date
from string import ascii_uppercase

from rulebook.schedules.cif import Header
from tprflow import wording
from tprflow.errors import Refused

_LETTERED = re.compile(r"([A-Z]{5})([0-9])([A-Z])")  # the recipient, the series and the letter


def check(update: Header, last: str, last_extracted_on: date | None) -> None:
    """Refuse an update that does not come straight after the file whose reference is `last`."""
    is_next = update.follows == last
    new, old = _LETTERED.fullmatch(update.reference), _LETTERED.fullmatch(last)
    if new and old and new[1] == old[1]:
        letters = (ord(new[3]) - ord(old[3])) % len(ascii_uppercase)
        is_other_series = new[2] != old[2]
        if is_other_series or not update.follows:
            is_next = is_next or letters == 1
        if update.extracted_on and last_extracted_on:
            days = (update.extracted_on - last_extracted_on).days
            is_next = is_next or (is_other_series and days == 1)
            if is_next and days > 1 and (is_other_series or days % len(ascii_uppercase) == 1):
                raise Refused(
                    f"This update is out of sequence. It is from {wording.day(update.extracted_on)}"
                    f", but the last file loaded was from {wording.day(last_extracted_on)}. "
                    "Load the updates between them, or a full file."
                )
    if is_next:
        return
    if update.reference == last:
        raise Refused(f"The update {update.reference} has been loaded already.")
    raise Refused(
        f"This update is out of sequence. It follows {update.follows or 'no file'}, but the last "
        f"file loaded was {last}. Load the updates between them, or a full file."
    )
