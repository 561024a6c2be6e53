"""Signing in to real processes: in Chromium with scripts off, and across several servers."""

import re
from concurrent.futures import ThreadPoolExecutor

import requests
from redis import Redis

from tests.browser.conftest import browser  # noqa: F401
from tests.browser.visitor import Visitor
from tests.servers import running
from tests.tprflow.signin.people import code_for
from tests.tprflow.signin.provider import provider_app, serving, variables

ADMIN = "admin@example.org"


def test_single_sign_on_and_a_required_second_factor_in_a_browser(browser, tmp_path):  # noqa: F811
    with serving(provider_app()) as issuer:
        claims = {"email": ADMIN, "email_verified": True}
        requests.put(f"{issuer}/users/staff", json=claims).raise_for_status()
        providers = {"TPRFLOW_OIDC_PROVIDERS": "works"} | variables("works", issuer, "example.org")
        env = running.environment(tmp_path, **providers)
        with running.tprflow(env, "serve") as (address, printed):
            env["TPRFLOW_SITE_URL"] = address
            assert running.manage(env, "create_admin", ADMIN).returncode == 0
            admin = Visitor(browser, address, env, java_script_enabled=False)

            def sign_in(subject):
                admin.page.goto("/manage/sign-in/")
                admin.look("sign-in")
                admin.follow("Sign in with Works ID")
                admin.page.get_by_placeholder("sub").fill(subject)
                admin.press("Authorize")

            sign_in("stranger@example.org")
            admin.sees("You have not been signed in", "has not verified")
            admin.look("sign-in-refused")
            sign_in("staff")
            admin.sees(
                "Not using it yet: 1 admin.", f"{address}/accounts/oidc/works/login/callback/"
            )
            admin.look("sign-in-rules")
            admin.choose("Admins")
            admin.press("Save")

            admin.sees("An admin has required this of all admins")
            admin.look("set-up")
            key = admin.page.locator("#key").inner_text()
            admin.fill({"Code from the app": code_for(key)})
            admin.press("Turn on two-factor sign-in")
            admin.sees("They are not shown again")
            admin.look("recovery-codes")
            admin.follow("I have kept them")
            admin.sees("Everyone uses it.")

            admin.press("Sign out")
            sign_in("staff")
            admin.look("code")
            admin.fill({"Code from your app": code_for(key, 30)})
            admin.press("Sign in")
            admin.sees("Everyone uses it.")
            admin.follow("People")
            admin.sees("Two-factor on")
            admin.look("people")

            assert running.manage(env, "reset_second_factor", ADMIN).returncode == 0
            sign_in("staff")
            admin.sees("Set up two-factor sign-in")
            assert admin.script_errors == []
            assert "Traceback" not in printed.read_text()


def test_the_limit_holds_across_processes_while_redis_is_flushed_and_stopped(site):
    site.start("web")

    def guess(_=None):
        with requests.Session() as visitor:
            visitor.get(f"{site.address}/accounts/login/")
            form = {"username": ADMIN, "password": "a guess"}
            form["csrfmiddlewaretoken"] = visitor.cookies["csrftoken"]
            page = visitor.post(f"{site.address}/accounts/login/", form)
        return re.search("do not match|too many wrong passwords", page.text)[0]

    with ThreadPoolExecutor(12) as together:
        assert list(together.map(guess, range(12))).count("do not match") == 5
    Redis.from_url(site.redis.url).flushall()
    assert guess() == "too many wrong passwords"
    site.redis.crash()
    site.kill("web")
    site.start("web")
    assert guess() == "too many wrong passwords"
