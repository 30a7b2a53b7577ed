"""Many files at once."""

from ..files.parallel import in_parallel
from .finding import (
    FAILURES,
    Candidate,
    describe_failure,
    find_models,
    is_collection,
    list_models,
    one_of_twins,
)
from .scanning import scan

__all__ = [
    "FAILURES",
    "Candidate",
    "describe_failure",
    "find_models",
    "in_parallel",
    "is_collection",
    "list_models",
    "one_of_twins",
    "scan",
]
