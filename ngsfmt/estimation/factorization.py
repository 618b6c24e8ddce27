"""The sparse factorization of normal equations."""

from typing import Any

from scipy.sparse.linalg import splu

from ngsfmt.core.errors import InputError


class Factor:
    """SuperLU's factor of a positive definite matrix, with rows and columns in one order."""

    def __init__(self, matrix: Any, singular: InputError) -> None:
        self.matrix, self.singular = matrix.tocsc(), singular
        try:
            self.lu = splu(self.matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        except RuntimeError:
            raise singular from None

    def __reduce__(self) -> tuple[type["Factor"], tuple[Any, InputError]]:
        # SuperLU cannot be pickled, so the matrix is factored again.
        return Factor, (self.matrix, self.singular)
