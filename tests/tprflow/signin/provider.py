"""A real OpenID provider on a loopback port."""

import threading
from contextlib import contextmanager

import oidc_provider_mock
from jinja2 import ChoiceLoader, DictLoader
from werkzeug.serving import make_server


@contextmanager
def serving(app):
    server = make_server("127.0.0.1", 0, app, threaded=True)
    thread = threading.Thread(target=server.serve_forever, args=[0.01])
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()
        thread.join()


def provider_app():
    app = oidc_provider_mock.app()
    # Its own page frame loads a stylesheet from the internet.
    frame = DictLoader({"_base.html": "<main>{% block content %}{% endblock %}</main>"})
    app.jinja_loader = ChoiceLoader([frame, app.jinja_loader])
    return app


def variables(key, issuer, domains, **more):
    given = {"NAME": f"{key.title()} ID", "ISSUER": issuer, "DOMAINS": domains}
    given |= {"CLIENT_ID": "tprflow", "CLIENT_SECRET": "$ecret"} | more
    return {f"TPRFLOW_OIDC_{key.upper()}_{name}": value for name, value in given.items()}
