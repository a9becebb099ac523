"""Self-contained HTML pages from the templates in workflow/report."""

import base64
from typing import Any

import jinja2

from isingchain.pipeline.report import formulas
from isingchain.storage.layout import TEXTS


def render_page(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEXTS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["png"] = lambda data: (
        f"data:image/png;base64,{base64.b64encode(data).decode()}"
    )
    environment.filters |= {"number": formulas.number, "typeset": formulas.plain_text}
    return formulas.typeset_latex(environment.get_template(template).render(values))
