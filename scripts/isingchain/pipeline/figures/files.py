"""Draws a figure and saves it, with no date or other trace of the run inside."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import ft2font
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from isingchain.inputs import InputError
from isingchain.pipeline.figures.digest import content_digest
from isingchain.pipeline.topics import Function
from isingchain.plotting.style import styled
from isingchain.storage.atomic import atomic_file


def render(
    draw: Function, arguments: Mapping[str, Any], png: str | Path, pdf: str | None = None
) -> None:
    with styled():
        figure = draw(arguments)
        if not isinstance(figure, Figure):
            kind = type(figure).__name__
            raise InputError(str(draw.source), f"`draw` must return a Figure, not {kind}")
        save_figure(figure, png, pdf)


def save_figure(figure: Figure, png: str | Path, pdf: str | None = None) -> None:
    """The PNG names its renderer and its content, so `compare` can tell their changes apart."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # savefig would draw twice, and lay the figure out anew for each format
    figure.set_layout_engine(None)
    notes = PngInfo()
    notes.add_text(
        "Renderer", f"matplotlib {mpl.__version__}, FreeType {ft2font.__freetype_version__}"
    )
    notes.add_text("Content", content_digest(figure))
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
    with atomic_file(png) as file:
        image.save(file, "PNG", pnginfo=notes, dpi=(figure.dpi, figure.dpi))
    if pdf:
        with atomic_file(pdf) as file:
            figure.savefig(file, format="pdf", metadata={"CreationDate": None})
