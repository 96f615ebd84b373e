"""The course's helper: plots, widgets, a rejection sampler, statistical tests and self-checks."""

from variates.plots import COLORS, histogram, show, use_style
from variates.widgets import explore

__all__ = ["COLORS", "explore", "histogram", "show", "use_style"]
