"""The public name of a generated module."""

from .._generated.aio.file_methods import *  # noqa: F403
