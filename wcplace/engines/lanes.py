"""Arithmetic on sixteen small whole numbers at once, for kernels that treat wavelengths alike.

Each function's Python body says what it means. In a compiled kernel it becomes one vector
instruction, which Numba would not find by itself. Importing this module loads Numba.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba.extending
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numpy.typing import NDArray

from wcplace.engines.flat import Flat, address

LANES = 16
"""Sixteen numbers of 16 bits fill a 256-bit register."""
INFINITE = 2**16 - 1
"""The largest value of a lane. Sums stop here, and do not wrap round."""

Lanes = NDArray[np.uint16]
Mask = NDArray[np.bool_]
F = TypeVar("F", bound=Callable[..., Any])

_extending: Any = numba.extending
_LANE, _INDEX = ir.IntType(16), ir.IntType(32)
_VECTOR = ir.VectorType(_LANE, LANES)


class _VectorType(types.Type):
    """Numba's name for a value that lives in a vector register."""

    def __init__(self, name: str, machine_type: Any) -> None:
        super().__init__(name)
        self.machine_type = machine_type


_LANES = _VectorType("wcplace.lanes", _VECTOR)
_MASK = _VectorType("wcplace.mask", ir.VectorType(ir.IntType(1), LANES))
_extending.register_model(_VectorType)(
    lambda manager, kind: _extending.models.PrimitiveModel(manager, kind, kind.machine_type)
)
_ARRAY = Flat(types.uint16)


def _instruction(result: Any, *arguments: Any, emit: Callable[..., Any]) -> Callable[[F], F]:
    """Compile calls of the decorated function to what ``emit`` builds from the arguments."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        built = emit(builder, *values)
        return context.get_dummy_value() if result is types.void else built

    def decorate(function: F) -> F:
        templates: Any = numba.core.typing.templates
        members = {"key": function, "cases": [result(*arguments)]}
        template = type(function.__name__, (templates.ConcreteTemplate,), members)
        templates.infer_global(function, types.Function(template))
        _extending.lower_builtin(function, *arguments)(generate)
        return function

    return decorate


def _address(builder: Any, array: Any, index: Any) -> Any:
    return builder.bitcast(address(builder, array, index), _VECTOR.as_pointer())


def _llvm(builder: Any, name: str, result: Any, *values: Any) -> Any:
    signature = ir.FunctionType(result, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{LANES}i16")
    return builder.call(function, values)


def _broadcast(builder: Any, value: Any) -> Any:
    one = builder.insert_element(_VECTOR(None), builder.trunc(value, _LANE), _INDEX(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_INDEX, LANES)(None))


@_instruction(_LANES, _ARRAY, types.int64, emit=lambda b, a, i: b.load(_address(b, a, i), align=2))
def load(array: Lanes, start: int) -> Lanes:
    return array[start : start + LANES].copy()


@_instruction(
    types.void,
    _ARRAY,
    types.int64,
    _LANES,
    emit=lambda b, array, start, values: b.store(values, _address(b, array, start), align=2),
)
def store(array: Lanes, start: int, values: Lanes) -> None:
    array[start : start + LANES] = values


@_instruction(_LANES, types.int64, emit=_broadcast)
def all_lanes(value: int) -> Lanes:
    """The same value in every lane."""
    return np.full(LANES, value, np.uint16)


@_instruction(_LANES, _LANES, _LANES, emit=lambda b, x, y: _llvm(b, "uadd.sat", _VECTOR, x, y))
def plus(a: Lanes, b: Lanes) -> Lanes:
    return np.array(np.minimum(a.astype(np.int32) + b, INFINITE), np.uint16)


@_instruction(_LANES, _LANES, _LANES, emit=lambda b, x, y: _llvm(b, "umin", _VECTOR, x, y))
def smaller(a: Lanes, b: Lanes) -> Lanes:
    return np.minimum(a, b)


@_instruction(_MASK, _LANES, _LANES, emit=lambda b, x, y: b.icmp_unsigned("<", x, y))
def below(a: Lanes, b: Lanes) -> Mask:
    return a < b


@_instruction(_MASK, _LANES, _LANES, emit=lambda b, x, y: b.icmp_unsigned("==", x, y))
def equal(a: Lanes, b: Lanes) -> Mask:
    return np.equal(a, b)


@_instruction(_LANES, _MASK, _LANES, _LANES, emit=lambda b, mask, x, y: b.select(mask, x, y))
def choose(mask: Mask, if_set: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(mask, if_set, otherwise)


@_instruction(
    types.boolean,
    _MASK,
    emit=lambda b, mask: b.icmp_unsigned("!=", b.bitcast(mask, _LANE), _LANE(0)),
)
def any_lane(mask: Mask) -> bool:
    return bool(mask.any())


@_instruction(
    types.int64,
    _LANES,
    emit=lambda b, x: b.zext(_llvm(b, "vector.reduce.umin", _LANE, x), ir.IntType(64)),
)
def least(values: Lanes) -> int:
    return int(values.min())
