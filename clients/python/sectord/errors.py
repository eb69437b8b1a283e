"""An exception for each error that the protocol names."""

from ._generated.errors import *  # noqa: F403
from ._generated.errors import BY_NAME as BY_NAME

# A traceback should name the module that programs import.
for _error in BY_NAME.values():
    _error.__module__ = __name__
