"""Lettering an axis is half the cost of a redraw, and seldom changes, so keep it as pixels."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

MOST_KEPT = 40


def remember_drawing(axis: Any) -> None:
    draw_afresh, kept = axis.draw, dict[Any, Any]()

    def draw(renderer: Any) -> None:
        if not isinstance(renderer, RendererAgg) or not axis.get_visible():
            draw_afresh(renderer)
            return
        ticks = axis.get_majorticklocs()
        lettering = axis.get_label_text(), *axis.get_major_formatter().format_ticks(ticks)
        look = (
            *axis.axes.bbox.bounds,
            *axis.get_view_interval(),
            axis.get_scale(),
            *ticks,
            *lettering,
        )
        if look not in kept:
            if len(kept) == MOST_KEPT:
                kept.clear()
            layer = RendererAgg(renderer.width, renderer.height, renderer.dpi)
            draw_afresh(layer)
            image = Image.fromarray(np.asarray(layer.buffer_rgba()))
            box = image.getbbox() or (0, 0, 1, 1)
            kept[look] = box[0], image.height - box[3], np.array(image.crop(box))[::-1].copy()
        renderer.draw_image(renderer.new_gc(), *kept[look])

    axis.draw = draw
