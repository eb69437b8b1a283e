"""The public name of a generated module."""

from .._generated.blocking.store_methods import *  # noqa: F403
