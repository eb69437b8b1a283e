"""The public name of a generated module."""

from .._generated.blocking.client import *  # noqa: F403
