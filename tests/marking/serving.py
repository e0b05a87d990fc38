"""A real marking server, and two ways to be a marker at it: by its routes, and by keyboard."""

import json
import re
import signal
import uuid
from contextlib import ExitStack
from types import SimpleNamespace
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from playwright.sync_api import expect

from ..helpers import PATIENCE, free_port, started

QUESTION = "cholesky/ex6-written"


class Server:
    """`mvncourse mark`, with the assistants Ada and Bo. It can be killed and started again."""

    def __init__(self, assignment):
        self.assignment, self._port, self._stack = assignment, free_port(), ExitStack()

    def start(self, *options, **environment):
        options = options or ("--no-browser", "--marker", "Ada", "--marker", "Bo")
        command = started(self.assignment, "mark", "--port", self._port, *options, **environment)
        self.process, self.links = self._stack.enter_context(command), {}
        for line in self.process.stdout:
            if match := re.match(r"(?:Mark at|  (.*):) (http\S+)", line):
                self.links[match[1] or "instructor"] = match[2]
            if "Bo" in self.links:
                break
        self.origin = self.links["instructor"].partition("/mark")[0]
        return self

    def kill(self):
        self.process.kill()
        self.process.wait(PATIENCE)

    def finish(self):
        self.process.send_signal(signal.SIGINT)
        printed = self.process.stdout.read()
        assert self.process.wait(PATIENCE) == 0
        return printed

    def token(self, marker):
        return self.links[marker].partition("token=")[2]

    def request(self, path, body=None, method=None, **headers):
        data = None if body is None else json.dumps(body).encode()
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        try:
            response = urlopen(Request(self.origin + path, data, headers, method=method))
        except HTTPError as error:
            response = error
        with response:
            text = response.read().decode(errors="replace")
            return SimpleNamespace(status=response.status, text=text, headers=response.headers)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stack.close()


class Caller:
    """A marker who sends what the page sends."""

    def __init__(self, server, marker):
        self._server, self._marker, self._tab = server, marker, uuid.uuid4().hex

    def call(self, name, **body):
        path = f"/mark/{self._server.assignment.name}/{name}?tab={self._tab}"
        token = self._server.token(self._marker)
        reply = self._server.request(path, body, Authorization=f"token {token}")
        return json.loads(reply.text) | {"status": reply.status}

    def open(self, queue=QUESTION, at="", move="waiting"):
        return self.call("open", queue=queue, at=at, move=move)

    def of(self, student, question=QUESTION):
        return self.open(
            question, self.call("find", text=student)["found"][0]["submission"], "here"
        )

    def mark(self, view, applied=None, **fields):
        body = {
            "id": uuid.uuid4().hex,
            "question": view["question"]["id"],
            "submission": view["submission"],
            "answer": view["answer"]["version"],
            "over": view["mark"]["version"],
            "applied": applied,
            "points": None,
            "comment": "",
            "reason": "",
            "together": False,
        }
        return self.call("mark", **body | fields)

    def edit_rubric(self, view, *items):
        items = [dict(zip(("id", "text", "points"), item, strict=True)) for item in items]
        revision = self.call("hold", item="", question=view["question"]["id"])["rubric"]["revision"]
        return self.call("rubric", question=view["question"]["id"], revision=revision, items=items)

    def accept(self, view, is_accepted=True):
        fields = {"together": False, "over": view.get("mark", {}).get("version", "")}
        return self.call("flag", flag=view["flag"]["id"], is_accepted=is_accepted, **fields)


class Typist:
    """A marker with a keyboard, in a browser that can reach the server and nothing else."""

    def __init__(self, browser, link, **options):
        self.page = page = browser.new_page(**options)
        self.faults, host = [], urlsplit(link).netloc
        page.route(
            lambda url: url.startswith("http") and urlsplit(url).netloc != host,
            lambda route: (self.faults.append(route.request.url), route.abort()),
        )
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.goto(link)
        self.wait()

    def wait(self):
        expect(self.page.locator("main")).to_have_attribute("aria-busy", "false")

    def press(self, *keys):
        """Press each key, or type each longer text, and wait for the page as a person would."""
        for key in keys:
            is_key = re.fullmatch(r".|Enter|Escape|Tab|Arrow\w+|\w+\+\w+", key)
            (self.page.keyboard.press if is_key else self.page.keyboard.type)(key)
            self.page.wait_for_function(
                """() => document.querySelector("main[aria-busy=false], dialog[open]")"""
            )

    def text(self, id_):
        return self.page.locator(f"#{id_}").inner_text()

    def sees(self, id_, text):
        expect(self.page.locator(f"#{id_}")).to_contain_text(text)

    def close(self):
        self.page.close()
        assert self.faults == []
