"""The types of parameters and results."""

from ._generated.types import *  # noqa: F403
