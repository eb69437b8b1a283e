"""The public name of a generated module."""

from .._generated.blocking.store_reads import *  # noqa: F403
