"""The public name of a generated module."""

from .._generated.blocking.starting import *  # noqa: F403
