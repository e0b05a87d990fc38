"""The one check that every request passes before it is routed, whoever's route it is for."""

from typing import Any
from urllib.parse import urlsplit

from jupyter_server.auth import IdentityProvider, User
from tornado import web
from tornado.httputil import HTTPHeaders, HTTPServerRequest

from .markers import Markers

_LOOPBACK_NAMES = ("127.0.0.1", "localhost", "[::1]")
_NO_TOKEN = "This needs your own marking link. The instructor's terminal shows it."
_OTHER_SITE = "A request from another site is refused. Open your marking link itself."


class Gate:
    def __init__(self, markers: Markers) -> None:
        self._markers = markers
        self._cookie = f"marker-{markers.course_id}"

    def marker_of(self, request: HTTPServerRequest) -> str | None:
        cookie = request.cookies.get(self._cookie)
        return self._markers.owner_of(stated_token(request) or (cookie.value if cookie else ""))

    def guard(self, application: web.Application) -> None:
        route, gate = application.find_handler, self

        def find_handler(request: HTTPServerRequest, **options: Any) -> Any:
            if refusal := self._refusal(request):
                return application.get_handler_delegate(request, _Refusal, {"cause": refusal})
            return route(request, **options)

        class AddHeaders(web.OutputTransform):
            def __init__(self, request: HTTPServerRequest) -> None:
                self._request = request

            def transform_first_chunk(
                self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
            ) -> tuple[int, HTTPHeaders, bytes]:
                gate._add_headers(self._request, headers)
                return status_code, headers, chunk

        application.find_handler = find_handler  # type: ignore[method-assign]
        application.add_transform(AddHeaders)

    def _refusal(self, request: HTTPServerRequest) -> str:
        if request.host_name not in _LOOPBACK_NAMES or _is_from_another_site(request):
            return _OTHER_SITE
        return "" if self.marker_of(request) else _NO_TOKEN

    def _add_headers(self, request: HTTPServerRequest, headers: HTTPHeaders) -> None:
        headers["X-Content-Type-Options"] = "nosniff"
        headers["X-Frame-Options"] = "DENY"
        headers["Referrer-Policy"] = "same-origin"
        if (token := stated_token(request)) and not self._refusal(request):
            headers.add("Set-Cookie", f"{self._cookie}={token}; Path=/; HttpOnly; SameSite=Lax")


def stated_token(request: HTTPServerRequest) -> str:
    """Return the token in the address or the header. Unlike a cookie, no other site can send it."""
    scheme, _, in_header = request.headers.get("Authorization", "").partition(" ")
    in_address = request.query_arguments.get("token", [b""])[-1].decode(errors="replace")
    return in_address or (in_header.strip() if scheme.lower() in ("token", "bearer") else "")


def _is_from_another_site(request: HTTPServerRequest) -> bool:
    """Another port of this machine is another site, though a browser sends it our cookie."""
    headers = request.headers
    if "Origin" in headers and urlsplit(headers["Origin"]).netloc != request.host:
        return True
    if headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin"):
        return False
    is_a_link = request.method == "GET" and headers.get("Sec-Fetch-Dest") == "document"
    return not (is_a_link and stated_token(request))


class _Refusal(web.RequestHandler):
    def initialize(self, cause: str) -> None:
        self._cause = cause

    def check_xsrf_cookie(self) -> None:
        """It is refused either way, and this way with the cause."""

    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(self._cause)


class GateIdentity(IdentityProvider):
    """This tells Jupyter's handlers whom the gate has let in."""

    gate: Gate

    def get_user(self, handler: web.RequestHandler) -> User | None:
        marker = self.gate.marker_of(handler.request)
        return User(marker) if marker else None

    def is_token_authenticated(self, handler: web.RequestHandler) -> bool:
        return bool(stated_token(handler.request))

    def get_handlers(self) -> list[tuple[str, object]]:
        return []
