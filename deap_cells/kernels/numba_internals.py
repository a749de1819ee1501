"""Eight floats worked on at once, so that a part is priced in eight cells for the cost of one.

Numba does not vectorise loops as short as a row of cells. These are LLVM's portable vector
operations, which give the same bits on every processor.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, WIDTH), order))


def _as_vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments, with each plain number repeated in every lane."""

    def spread(value: Any, kind: Any) -> Any:
        number = context.cast(builder, value, kind, types.float64)
        return _shuffled(builder, builder.insert_element(_VECTOR(None), number, _INDEX(0)), [0] * WIDTH)

    pairs = zip(arguments, signature.args, strict=True)
    return [value if kind == _LANES else spread(value, kind) for value, kind in pairs]


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, *call: emit(builder, *_as_vectors(context, builder, *call))


def _if_less(builder: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), then, otherwise)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), _VECTOR.as_pointer())


@intrinsic
def lanes_at(_: Any, array: Any, start: Any) -> Any:
    """Eight neighbours of a flat float64 array, from `start`."""

    def emit(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load(_address(context, builder, *call), align=8)

    return _LANES(array, start), emit


@intrinsic
def store_lanes(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, start, lanes), emit


@intrinsic
def repeated(_: Any, number: Any) -> Any:
    return _LANES(number), _lanewise(lambda builder, vector: vector)


@intrinsic
def counting_from(_: Any, first: Any) -> Any:
    """`first`, `first + 1` and so on."""
    steps = _VECTOR([float(lane) for lane in range(WIDTH)])
    return _LANES(first), _lanewise(lambda builder, vector: builder.fadd(vector, steps))


@intrinsic
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    return _LANES(left, right, then, otherwise), _lanewise(_if_less)


@intrinsic
def smaller(_: Any, left: Any, right: Any) -> Any:
    return _LANES(left, right), _lanewise(lambda builder, a, b: _if_less(builder, a, b, a, b))


@intrinsic
def larger(_: Any, left: Any, right: Any) -> Any:
    return _LANES(left, right), _lanewise(lambda builder, a, b: _if_less(builder, b, a, a, b))


@intrinsic
def rounded_up(_: Any, lanes: Any) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.ceil.v{WIDTH}f64"), [vector]
        )

    return _LANES(lanes), _lanewise(emit)


@intrinsic
def smallest(_: Any, lanes: Any) -> Any:
    """The least of the eight, as a plain number."""

    def emit(builder: Any, vector: Any) -> Any:
        for distance in (4, 2, 1):
            other = _shuffled(builder, vector, [lane ^ distance for lane in range(WIDTH)])
            vector = _if_less(builder, vector, other, vector, other)
        return builder.extract_element(vector, _INDEX(0))

    return types.float64(lanes), _lanewise(emit)


def _define_operator(symbol: Any, instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        return _LANES(left, right), _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b))

    def choose(left: Any, right: Any) -> Any:
        def call(left: Any, right: Any) -> Any:
            return apply(left, right)

        return call if _LANES in (left, right) else None

    overload(symbol, jit_options={"forceinline": True})(choose)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
