"""The public name of a generated module."""

from .._generated.blocking.store import *  # noqa: F403
