"""Who is let in."""

import stat
import sys
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from ..helpers import PATIENCE, on_course
from .serving import Server

pytestmark = pytest.mark.slow

ROUTES = [
    "/",
    "/mark/cholesky",
    "/marking-page/main.js",
    "/mathjax/tex-svg-full.js",
    "/formgrader/gradebook",
    "/formgrader/api/students",
    "/formgrader/static/js/formgrade.js",
    "/static/favicon.ico",
    "/login",
    "/api",
    "/nowhere",
]


def test_every_route_needs_a_token_and_other_sites_are_refused(server):
    token = {"Authorization": f"token {server.token('Ada')}"}
    for route in ROUTES:
        for headers in ({}, {"Authorization": "token"}, {"Authorization": "token é"}):
            assert server.request(route, **headers).status == 403, route
    for route in ROUTES[:7]:
        assert server.request(route, **token).status == 200, route
    with server.assignment.course.gradebook() as gradebook:
        notebook = gradebook.find_submission_notebook("cholesky", "cholesky", "seen").id
    outside = f"/formgrader/submissions/{notebook}/..%2F..%2F..%2Fhistory/marking/links.json"
    for route in ("/api/kernels", "/api/contents", "/files/gradebook.db", outside):
        assert server.request(route, **token).status == 404, route

    link = server.request(f"/mark/cholesky?token={server.token('Ada')}")
    cookie = {"Cookie": link.headers["Set-Cookie"].partition(";")[0]}
    start = ("/mark/cholesky/start", {})
    assert '"Ada"' in server.request(*start, **cookie, Origin=server.origin).text
    for foreign in (
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "example.org"},
    ):
        assert server.request(*start, **cookie, **foreign).status == 403, foreign
        assert server.request("/formgrader/api/students", **token, **foreign).status == 403


def test_the_browser_gets_a_private_file_and_a_removed_link_ends(graded, tmp_path, typist):
    script, given = tmp_path / "browser", tmp_path / "given"
    script.write_text(f'#!/bin/sh\necho "$@" > "{given}.part" && mv "{given}.part" "{given}"\n')
    script.chmod(0o700)
    with Server(graded) as server:
        server.start("--marker", "Ada", "--marker", "Bo", BROWSER=str(script))
        deadline = time.monotonic() + PATIENCE
        while not given.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        address, before = given.read_text().strip(), dict(server.links)
        assert server.token("instructor") not in address
        launcher = Path(unquote(urlsplit(address).path))
        for secret in (launcher, launcher.with_name("links.json")):
            assert sys.platform == "win32" or stat.S_IMODE(secret.stat().st_mode) == 0o600

        instructor = typist(server.links["instructor"])
        instructor.page.context.clear_cookies()
        instructor.page.goto(address)
        instructor.sees("place", "Answer")
        instructor.page.reload()
        instructor.sees("place", "Answer")
        assert "token" not in instructor.page.url

        server.finish()
        assert not launcher.exists()
        server.start("--no-browser", "--remove-marker", "ada")
        assert server.links == {name: before[name] for name in ("instructor", "Bo")}
        assert server.request(before["Ada"].removeprefix(server.origin)).status == 403
    assert "no marker 'Cy'" in on_course(graded, "mark", "--remove-marker", "Cy").err
