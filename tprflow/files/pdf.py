"""HTML to a tagged PDF. WeasyPrint runs in its own process, so its memory is given back."""

import subprocess
import sys

from tprflow.errors import Refused

TIME_LIMIT_S = 240

# No protocol is allowed but `data:`, so a document can read no file and call no host.
_PROGRAM = """
import sys, weasyprint
fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
page = weasyprint.HTML(string=sys.stdin.buffer.read().decode(), url_fetcher=fetcher)
sys.stdout.buffer.write(page.write_pdf(pdf_variant="pdf/ua-1"))
"""


def render(html: str) -> bytes:
    try:
        done = subprocess.run(
            [sys.executable, "-c", _PROGRAM],
            input=html.encode(),
            capture_output=True,
            timeout=TIME_LIMIT_S,
        )
    except subprocess.TimeoutExpired:
        raise Refused(f"The PDF was not ready after {TIME_LIMIT_S} seconds.") from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise Refused(f"The PDF could not be made: {cause or 'the renderer was stopped'}")
    return done.stdout
