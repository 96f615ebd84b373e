"""One look for every figure of the course."""

import io
from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

#: Okabe and Ito's colour-blind-safe palette, by the part that each colour plays.
COLORS = {
    "target": "#000000",
    "envelope": "#D55E00",
    "accepted": "#0072B2",
    "rejected": "#E69F00",
    "sample": "#56B4E9",
    "squeeze": "#009E73",
    "highlight": "#CC79A7",
    "guide": "#808080",
}


def use_style() -> None:
    """Give every later figure the course's size, colours and axes."""
    cycle = ["accepted", "envelope", "squeeze", "highlight", "rejected", "sample"]
    plt.style.use(
        {
            "figure.figsize": (6.4, 3.4),
            "figure.dpi": 100,
            "figure.constrained_layout.use": True,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": "medium",
            "axes.prop_cycle": plt.cycler(color=[COLORS[part] for part in cycle]),
            "legend.frameon": False,
        }
    )


def histogram(
    samples: ArrayLike,
    density: Callable[[np.ndarray], ArrayLike] | None = None,
    *,
    limits: tuple[float, float] | None = None,
    bins: int = 50,
    ax: Axes | None = None,
    xlabel: str = "$x$",
    label: str = "target",
) -> Axes:
    """Draw a histogram of `samples`, with the curve `density`, named `label`, on top.

    Draws outside `limits` are not shown but still count, so the bars match the density even when
    a heavy tail lies outside the picture.
    """
    x = np.asarray(samples, dtype=float)
    ax = ax or plt.subplots()[1]
    counts, edges = np.histogram(x, bins=bins, range=limits)
    heights = counts / (x.size * np.diff(edges))
    ax.stairs(heights, edges, fill=True, color=COLORS["sample"], label=f"{x.size:,} draws")
    if density is not None:
        grid = np.linspace(edges[0], edges[-1], 401)
        ax.plot(grid, density(grid), color=COLORS["target"], label=label)
    ax.set(xlabel=xlabel, ylabel="density")
    ax.legend()
    return ax


def take_png() -> bytes:
    """Close the current figure and return it as a PNG file."""
    figure, file = plt.gcf(), io.BytesIO()
    figure.savefig(file, format="png", metadata={"Software": None})
    plt.close(figure)
    return file.getvalue()


def show(alt: str) -> None:
    """Display the current figure, with `alt` as its description for a screen reader."""
    from IPython.display import display

    display({"image/png": take_png(), "text/plain": alt}, metadata=described(alt), raw=True)


def described(alt: str) -> dict[str, dict[str, str]]:
    """Return the output metadata that gives a picture its alt text."""
    return {"image/png": {"alt": alt}}
