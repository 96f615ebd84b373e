"""From whatever a class handed in to one sound notebook a student."""

from variates_tools.intake.choosing import Loaded
from variates_tools.intake.identifying import identify
from variates_tools.intake.reading import read_notebook
from variates_tools.intake.repairing import repair
from variates_tools.intake.submissions import Submission, collect

__all__ = ["Loaded", "Submission", "collect", "identify", "read_notebook", "repair"]
