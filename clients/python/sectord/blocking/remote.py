"""The public name of a generated module."""

from .._generated.blocking.remote import *  # noqa: F403
