"""The public name of a generated module."""

from .._generated.blocking.watch import *  # noqa: F403
