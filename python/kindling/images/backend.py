"""The matplotlib backend of cells: `plt.show()` draws in the cell's output."""

from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg

from kindling.images.figures import open_figures
from pyspark import _notebook


class FigureManager(FigureManagerBase):  # type: ignore[misc]
    """Outside a cell there is nowhere to draw, and figures stay open."""

    def show(self) -> None:
        if _notebook.running:
            _notebook.display(self.canvas.figure)

    @classmethod
    def pyplot_show(cls, *, block: bool | None = None) -> None:
        for figure in open_figures():
            figure.show()


class FigureCanvas(FigureCanvasAgg):  # type: ignore[misc]
    """Agg does the drawing."""

    manager_class = FigureManager
