"""Compares two figures as images."""

import io
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops

from isingchain.pipeline.comparison.outcome import Status

# A rounding error in the data can move the shade of an edge pixel, but only by this much.
_SHADES = 8


def compare_images(new: Path, reference: Path) -> tuple[Status, str, bytes]:
    """Also returns a PNG of the reference, faded, with the differing pixels in red."""
    with Image.open(new) as mine, Image.open(reference) as theirs:
        renderers = [image.info.get("Renderer") for image in (mine, theirs)]
        same_content = mine.info.get("Content") == theirs.info.get("Content")
        base = theirs.convert("RGB")
        difference = ImageChops.difference(mine.convert("RGB").crop((0, 0, *base.size)), base)
        differs = np.asarray(difference).max(axis=2) > _SHADES
        same_pixels = mine.size == base.size and not differs.any()

    marked = 191 + np.asarray(base) // 4
    marked[differs] = (200, 0, 0)
    picture = io.BytesIO()
    Image.fromarray(marked).save(picture, "PNG")

    if same_pixels:
        return Status.SAME, "", picture.getvalue()
    status = Status.MISMATCH
    detail = f"{differs.sum()} pixels differ"
    if None not in renderers and renderers[0] != renderers[1]:
        versions = f"drawn by {renderers[0]}, the reference by {renderers[1]}"
        if same_content:
            status = Status.RENDERER
            detail = versions
        else:
            detail = f"the data or labels changed, apart from being {versions}"
    return status, detail, picture.getvalue()
