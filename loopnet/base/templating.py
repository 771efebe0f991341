"""The Jinja templates, found in the wheel or, for an editable install, in the checkout."""

import base64
import textwrap
from functools import cache
from pathlib import Path

import jinja2

from loopnet._version import __version__


def _wrapped(text: str) -> list[str]:
    """Lines that fit in 80 columns behind a comment mark."""
    return textwrap.wrap(text, 77, break_on_hyphens=False) or [""]


def _data_url(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


@cache
def template(name: str) -> jinja2.Template:
    package = Path(__file__).resolve().parents[1]
    folder = next(p for p in (package / "templates", package.parent / "templates") if p.is_dir())
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=jinja2.select_autoescape(["html.j2"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(wrapped=_wrapped, data_url=_data_url)
    environment.globals["version"] = __version__
    return environment.get_template(name)
