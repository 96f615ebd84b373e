"""Sliders for the lectures, with a still picture for readers who have no kernel."""

from collections.abc import Callable

from variates.plots import described, take_png


def explore(draw: Callable[..., object], alt: str, **ranges: tuple | list) -> None:
    """Show the figure that `draw` makes, and redraw it whenever a slider moves.

    Each keyword names an argument of `draw`, and gives either `(low, high, step)` or a list of
    choices. A slider starts at its argument's default value, and so does the still picture, which
    `alt` describes.

    >>> def draw(rate=1.0):
    ...     histogram(np.random.default_rng(1).exponential(1 / rate, 1000))
    >>> explore(draw, "A histogram of exponential draws", rate=(0.5, 3.0, 0.1))
    """
    import inspect

    import ipywidgets
    from IPython.display import display

    defaults = inspect.signature(draw).parameters
    controls = {
        name: ipywidgets.interactive.widget_from_abbrev(span, defaults[name].default)
        for name, span in ranges.items()
    }
    picture = ipywidgets.Image(layout={"max_width": "100%", "align_self": "flex-start"})

    def redraw(_change: object = None) -> None:
        draw(**{name: control.value for name, control in controls.items()})
        picture.value = take_png()

    for name, control in controls.items():
        control.description = name
        control.style.description_width = "initial"
        control.continuous_update = False
        control.observe(redraw, "value")
    redraw()
    bundle = ipywidgets.VBox([*controls.values(), picture])._repr_mimebundle_()
    bundle |= {"image/png": bytes(picture.value), "text/plain": alt}
    display(bundle, metadata=described(alt), raw=True)
