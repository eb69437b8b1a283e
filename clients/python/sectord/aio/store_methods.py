"""The public name of a generated module."""

from .._generated.aio.store_methods import *  # noqa: F403
