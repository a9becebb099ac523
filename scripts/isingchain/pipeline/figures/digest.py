"""A digest of what a figure shows, as opposed to how a version of matplotlib renders it."""

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, StepPatch


def content_digest(figure: Figure) -> str:
    """Covers data, colours, markers, scales, set limits and text; not ticks or layout."""
    parts = [text.get_text() for text in figure.texts]
    parts += [text.get_text() for legend in figure.legends for text in legend.get_texts()]
    for axes in figure.axes:
        parts += map(repr, _content(axes))
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def _content(axes: Any) -> Iterator[Any]:
    def coarse(points: Any) -> list[Any]:
        """Four decimals on the axes' scales, so that rounding errors do not count."""
        with np.errstate(all="ignore"):
            scaled = axes.transScale.transform(np.reshape(points, (-1, 2)))
        return list((np.round(scaled + 1e-7 / np.pi, 4) + 0.0).tolist())

    yield axes.get_title("left"), axes.get_xlabel(), axes.get_ylabel()
    yield axes.get_xscale(), axes.get_yscale()
    yield [f"{limit:.2g}" for limit in (*axes.get_xlim(), *axes.get_ylim())]
    yield [(text.get_text(), coarse(text.get_position())) for text in axes.texts]
    legend = axes.get_legend()
    yield [text.get_text() for text in legend.get_texts()] if legend else []
    for line in axes.lines:
        yield to_hex(line.get_color()), line.get_marker(), line.get_linestyle()
        yield line.get_visible(), coarse(line.get_xydata())
    for collection in axes.collections:
        yield [coarse(path.vertices) for path in collection.get_paths()]
    for image in axes.images:
        yield np.asarray(image.get_array()).round(4).tolist()
    for inset in axes.child_axes:
        yield from _content(inset)
    for patch in axes.patches:
        yield to_hex(patch.get_facecolor())
        if isinstance(patch, StepPatch):
            yield coarse(patch.get_path().vertices)
        elif not isinstance(patch, FancyArrowPatch):  # whose outline is laid out in pixels
            yield coarse(patch.get_patch_transform().transform(patch.get_path().vertices))
