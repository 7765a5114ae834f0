"""Serves the page and all that it loads, so that it needs no internet."""

from datetime import date
from importlib.metadata import distribution
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from service.http.responses import encode, json_reply
from service.page.defaults import form_defaults, typed_share
from service.page.example_catalogue import example_catalogue
from service.page.examples import list_examples

_FOLDER = Path(__file__).parent / "static"
# Some systems' own tables call a script plain text, which browsers refuse to run.
_SCRIPT = "text/javascript; charset=utf-8"
_HEADERS = {
    # Plotly writes style sheets of its own. Scripts come from this service alone.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Browsers ask whether a file has changed, so an upgrade never mixes old modules with new.
    "Cache-Control": "no-cache",
}


class _PageFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        if path.endswith(".js"):
            response.headers["Content-Type"] = _SCRIPT
        return response


def _page(request: Request) -> Response:
    return FileResponse(_FOLDER / "index.html", headers=_HEADERS)


def _explorer(request: Request) -> Response:
    return FileResponse(_FOLDER / "explorer.html", headers=_HEADERS)


def _catalogue(request: Request) -> Response:
    return json_reply(example_catalogue(date.today()), headers=_HEADERS)


def _examples(request: Request) -> Response:
    return json_reply(list_examples(), headers=_HEADERS)


def _defaults(request: Request) -> Response:
    module = b"export const DEFAULTS = %b;\n" % encode(form_defaults())
    return Response(module, headers=_HEADERS, media_type=_SCRIPT)


def _share(request: Request) -> Response:
    return json_reply({"share": typed_share(request.scope["query_string"])}, headers=_HEADERS)


def page_routes() -> list[BaseRoute]:
    charts = str(distribution("plotly").locate_file("plotly/package_data"))
    return [
        Route("/", _page),
        Route("/explorer", _explorer),
        Route("/static/catalogue.json", _catalogue),
        Route("/static/examples.json", _examples),
        Route("/static/share.json", _share),
        Route("/static/planner/defaults.js", _defaults),
        Mount("/static/planner", _PageFiles(directory=_FOLDER)),
        Mount("/static/plotly", _PageFiles(directory=charts)),
    ]
