"""The public name of a generated module."""

from .._generated.blocking.snapshot import *  # noqa: F403
