"""The public name of a generated module."""

from .._generated.blocking.cursor import *  # noqa: F403
