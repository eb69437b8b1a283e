"""The public name of a generated module."""

from .._generated.blocking.file_methods import *  # noqa: F403
