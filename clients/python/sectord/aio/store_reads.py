"""The public name of a generated module."""

from .._generated.aio.store_reads import *  # noqa: F403
