"""The public name of a generated module."""

from .._generated.blocking.files import *  # noqa: F403
