"""Matrices and vectors of enclosures, on FLINT's matrices of rationals and of balls."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import Any

import flint

from cvartheory.arithmetic.enclosure import Comparison, Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Doubtful, on_fixed
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.numbers import EXACT_BITS, Ball, Rational
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided, check_limits

MOST_ENTRIES = 40_000
NO_SYMBOLS = "it computes with matrices, which are only searched"
Shape = tuple[int, ...]  # a vector has one length, and is held as one row


def _is_listed(item: object) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str)


def _checked(shape: Shape) -> Shape:
    if (size := math.prod(shape)) > MOST_ENTRIES:
        raise BadInput(f"a matrix of {size:,} entries is above the limit of {MOST_ENTRIES:,}")
    return shape


def _number(given: object) -> Any:
    if type(inner := value(given)) is Term:
        raise Undecided(NO_SYMBOLS)
    if type(inner) is float:
        raise BadInput("the entries of a matrix must be finite")
    return inner


def _filled(rows: int, columns: int, *entries: Any) -> Any:
    """Exact, unless a determinant could then be too long."""
    most = EXACT_BITS // max(min(rows, columns), 1)
    is_exact = all(type(x) is Rational and x.height_bits() <= most for x in entries)
    return (flint.fmpq_mat if is_exact else flint.arb_mat)(rows, columns, entries)


def _alike(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """Two matrices, or a matrix and a number, of which one may be in balls."""
    if {type(a), type(b)} & {Ball, flint.arb_mat}:
        a, b = (flint.arb_mat(x) if type(x) is flint.fmpq_mat else x for x in (a, b))
    return operation(a, b)


def _made(shape: Shape, operation: Callable[..., Any], *values: Any) -> Matrix:
    """It keeps the margin of a float of unknown origin, as an operation on numbers does."""
    rows, columns = (1, *_checked(shape))[-2:]
    check_limits(rows * columns)
    found: Any = on_fixed(lambda *given: _filled(rows, columns, *operation(*given)), values)
    if type(found) is Doubtful and type(found.wide) is Ball:  # the margin has no value
        unknown: Any = flint.arb_mat(rows, columns, [found.wide] * (rows * columns))
        found = found._replace(wide=unknown)
    result = object.__new__(Matrix)
    result.shape, result._held = shape, found
    return result


def _held(matrix: Matrix) -> Any:
    return matrix._held  # noqa: SLF001


def _entrywise(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Matrix:
    if type(a) is int and a == 0:  # the start of Python's sum
        a = b * 0
    if type(b) is int and b == 0:
        b = a * 0
    a, b = Matrix(a), Matrix(b)
    if a.shape != b.shape:
        raise BadInput(f"matrices of the shapes {a.shape} and {b.shape} cannot be added")
    return _made(a.shape, lambda x, y: _alike(operation, x, y).entries(), _held(a), _held(b))


def _product(a: Any, b: Any) -> Any:
    a, b = Matrix(a), Matrix(b)
    if a.shape[-1] != b.shape[0]:
        raise BadInput(f"matrices of the shapes {a.shape} and {b.shape} cannot be multiplied")

    def entries(x: Any, y: Any) -> Any:
        return _alike(operator.mul, x, y if len(b.shape) == 2 else y.transpose()).entries()

    shape = a.shape[:-1] + b.shape[1:]
    return _made(shape, entries, _held(a), _held(b)) if shape else _made((1,), entries, _held(a), _held(b))[0]


class Matrix:
    """A matrix or a vector of enclosures. It is exact while its entries are rational, and proven after that.

    As in NumPy, ``@`` is the product, and a vector is a row on its left and a column on its right. So
    ``x @ A @ x`` is a number. It also has ``+``, ``-``, ``*`` and ``/`` by a number, ``.T``, ``.shape``, and
    indices. Its items are its rows, or the entries of a vector. Wherever it is wanted, a list will do.

    Parameters
    ----------
    entries : list of numbers, or list of such lists
        A vector, or the rows of a matrix. There may be 40,000 entries.

    Examples
    --------
    >>> import cvartheory as ct
    >>> A = ct.Matrix([[2, 1], [1, 3]])
    >>> A @ [1, 0.5], [1, 1] @ A @ [1, 1], (A / 2)[1, 1]
    (Matrix([5/2, 5/2]), 7, 3/2)
    """

    __slots__ = ("_held", "shape")
    __array_ufunc__ = None  # NumPy would round it to floats
    _takes_enclosures = True  # a number on its left leaves the operation to it
    shape: Shape

    def __init__(self, entries: Any) -> None:
        if not isinstance(entries, Matrix):
            if not _is_listed(entries) or not (items := [*entries]):
                raise BadType(f"a matrix or a vector must be a list that is not empty, got {entries!r:.80}")
            rows = [[*item] for item in items] if all(map(_is_listed, items)) else [items]
            if len(lengths := {*map(len, rows)}) > 1 or 0 in lengths:
                raise BadInput("the rows of a matrix must have one length, of at least 1")
            shape = _checked((len(rows), *lengths) if rows[0] is not items else (len(items),))
            entries = _made(shape, lambda *all: all, *(_number(x) for row in rows for x in row))
        self.shape, self._held = entries.shape, _held(entries)

    def __add__(self, other: Any) -> Matrix:
        return _entrywise(operator.add, self, other)

    def __sub__(self, other: Any) -> Matrix:
        return _entrywise(operator.sub, self, other)

    def __rsub__(self, other: Any) -> Matrix:
        return _entrywise(operator.sub, other, self)

    def __mul__(self, number: Any) -> Matrix:
        if _is_listed(number):
            raise BadType("* multiplies a matrix by a number; write @ for a product of matrices")
        return _made(
            self.shape, lambda x, c: _alike(operator.mul, x, c).entries(), self._held, _number(number)
        )

    def __truediv__(self, number: Any) -> Matrix:
        return self * (1 / Enclosure(number))

    def __neg__(self) -> Matrix:
        return self * -1

    def __rmatmul__(self, other: Any) -> Any:
        return _product(other, self)

    __radd__, __rmul__, __matmul__ = __add__, __mul__, _product

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return (
            self
            if len(self.shape) == 1
            else _made(self.shape[::-1], lambda x: x.transpose().entries(), self._held)
        )

    def __len__(self) -> int:
        return self.shape[0]

    def _entry(self, i: int, j: int) -> Enclosure:
        return enclosing(on_fixed(lambda x: x[i, j], (self._held,)))

    def __getitem__(self, index: Any) -> Any:
        given = index if type(index) is tuple else (index,)
        if len(given) > len(self.shape):
            raise IndexError(f"too many indices for the shape {self.shape}")
        indices = (*given, slice(None))[: len(self.shape)]
        chosen = [range(size)[i] for size, i in zip(self.shape, indices, strict=True)]
        rows, columns = [[0], *(x if type(x) is range else [x] for x in chosen)][-2:]
        if not (shape := tuple(len(x) for x in chosen if type(x) is range)):
            return self._entry(rows[0], columns[0])
        return _made(shape, lambda x: [x[i, j] for i in rows for j in columns], self._held)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __eq__(self, other: object) -> Comparison:  # type: ignore[override]
        """Whether all the entries are equal."""
        difference = self - other
        entries = [x for row in difference for x in row] if len(self.shape) == 2 else difference
        return reduce(operator.and_, (x == 0 for x in entries))

    def __ne__(self, other: object) -> Comparison:  # type: ignore[override]
        return ~(self == other)

    def __repr__(self) -> str:
        return f"Matrix({[[*item] if len(self.shape) == 2 else item for item in self]})"


def _square(given: Any) -> Matrix:
    if len((matrix := Matrix(given)).shape) != 2 or len({*matrix.shape}) > 1:
        raise BadInput(f"the matrix must be square, and its shape is {matrix.shape}")
    return matrix


def identity(dimension: Any) -> Matrix:
    """The identity matrix.

    Examples
    --------
    >>> import cvartheory as ct
    >>> 3 * ct.identity(2)
    Matrix([[3, 0], [0, 3]])
    """
    if (d := operator.index(enclosing(_number(dimension)))) < 1:
        raise BadInput(f"the dimension must be at least 1, got {d}")
    return _made((d, d), lambda: [Rational(int(i == j)) for i in range(d) for j in range(d)])


def outer(x: Any, y: Any = None) -> Matrix:
    """The matrix x·yᵀ of two vectors, or x·xᵀ of one.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.outer([1, 2])
    Matrix([[1, 2], [2, 4]])
    """
    a, b = Matrix(x), Matrix(x if y is None else y)
    if len(shape := a.shape + b.shape) != 2:
        raise BadInput(f"outer takes two vectors, got the shapes {a.shape} and {b.shape}")
    return _made(shape, lambda u, v: _alike(operator.mul, u.transpose(), v).entries(), _held(a), _held(b))


def det(matrix: Any) -> Enclosure:
    """The determinant.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.det([[2, 1], [1, 3]])
    5
    """
    return enclosing(on_fixed(operator.methodcaller("det"), (_held(_square(matrix)),)))


def trace(matrix: Any) -> Enclosure:
    """The sum of the diagonal.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.trace([[2, 1], [1, 3]])
    5
    """
    square = _square(matrix)
    return sum((square[i, i] for i in range(len(square))), Enclosure(0))


def _inverted(matrix: Any) -> Any:
    try:
        return matrix.inv().entries()
    except ZeroDivisionError:
        if type(matrix) is flint.fmpq_mat:
            raise ZeroDivisionError("the matrix has no inverse") from None
        raise Undecided("the enclosures cannot tell whether a matrix has an inverse") from None


def inverse(matrix: Any) -> Matrix:
    """The inverse. A matrix that has none is a division by zero.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.inverse([[2, 1], [1, 3]])
    Matrix([[3/5, -1/5], [-1/5, 2/5]])
    """
    return _made((square := _square(matrix)).shape, _inverted, _held(square))


def quadratic_form(x: Any, matrix: Any) -> Enclosure:
    """The number xᵀ·A·x, which papers write as the square of ‖x‖ with the index A.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.quadratic_form([1, 1], ct.inverse([[2, 1], [1, 3]]))
    3/5
    """
    if len((vector := Matrix(x)).shape) != 1:
        raise BadInput("quadratic_form takes a vector, and then a matrix")
    return vector @ _square(matrix) @ vector
