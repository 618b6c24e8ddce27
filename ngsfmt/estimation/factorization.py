"""The sparse factorization of normal equations."""

from typing import Any

from scipy.sparse.linalg import splu

from ngsfmt.core.errors import InputError


def factor_symmetric(matrix: Any, singular: InputError) -> Any:
    """SuperLU's factor of a positive definite matrix, with rows and columns in one order."""
    try:
        return splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:
        raise singular from None
