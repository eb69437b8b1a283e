"""The public name of a generated module."""

from .._generated.blocking.transaction import *  # noqa: F403
