"""Pickles of release 0.1 call this function by this path."""

from .results import storage
from .results.result import Result


def loads(text: str) -> Result:
    return storage.loads(Result, text)
