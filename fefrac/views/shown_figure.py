"""A figure that a notebook shows by itself."""

import io

from matplotlib.figure import Figure


class ShownFigure(Figure):
    """A plain one shows only once pyplot has been set up."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()
