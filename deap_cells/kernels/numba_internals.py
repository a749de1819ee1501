"""Every use of the private parts of numba and llvmlite. docs/architecture.md says what each one buys.

Lanes are eight doubles or sixteen singles worked on at once, since numba does not vectorise loops as short as
a row of cells. They are LLVM's portable vector operations, which give the same bits on every processor. The
operations also take plain numbers, so that one formula serves one cell or eight.
"""

import copy
import operator
import pickle
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import caching, cgutils, compiler, compiler_machinery, serialize, typed_passes
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

# Kernels allocate nothing. That lets numba drop reference counting, whose atomic
# operations on shared arrays would dominate the inner loops and stall other threads.
# Leaving out the wrappers that nothing calls shortens the compilation.
KERNEL_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
INLINED_OPTIONS = {**KERNEL_OPTIONS, "no_cpython_wrapper": True}

WIDTH, SINGLES_WIDTH = 8, 16


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(compiler_machinery.FunctionPass):
    _name = "deap_cells_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for node, call in list(state.calltypes.items()):
            is_indexing = getattr(node, "op", type(node).__name__) in ("getitem", "SetItem")
            if is_indexing and call and isinstance(call.args[0], types.Array) and call.args[1] == types.intp:
                del state.calltypes[node]
                state.calltypes[node] = call.replace(args=(call.args[0], types.uintp, *call.args[2:]))
        return True


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _OptimisedOnce(compiler_machinery.FunctionPass):
    """Numba would optimise each function on its own, and make machine code of one that is only inlined."""

    _name = "deap_cells_optimised_once"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        state.library = library = state.targetctx.codegen().create_library(state.func_id.func_qualname)
        library.enable_object_caching()
        library._optimize_functions = lambda _: None
        if state.flags.forceinline:
            library._finalize_final_module = partial(setattr, library, "_finalized", True)
            # The entry point is only a key, but must be a built-in function that no other has.
            state.targetctx = copy.copy(state.targetctx)
            state.targetctx.get_executable = lambda *_: object().__sizeof__
        return True


@cache
def pipeline(indexes_forward: bool) -> type:
    """A function that `indexes_forward` has no index that counts from the end, and needs no test for that."""

    class Pipeline(compiler.CompilerBase):
        def define_pipelines(self) -> list[Any]:
            passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
            for added in [_UnsignedIndices] * indexes_forward + [_OptimisedOnce]:
                passes.add_pass_after(added, typed_passes.NopythonTypeInference)
            passes.finalize()
            return [passes]

    return Pipeline


class _WholeTupleModel(models.TupleModel):
    """Numba would take a tuple of arrays apart at each call, in hundreds of instructions."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


@register_model(types.NamedTuple)
def _tuple_model(manager: Any, kind: Any) -> Any:
    is_ours = kind.instance_class.__module__.startswith("deap_cells.")
    return (_WholeTupleModel if is_ours else models.TupleModel)(manager, kind)


class _Cache(caching.NullCache):
    """Hands a function's compiled code to a store of ours, as bytes under a key."""

    def __init__(self, name: str, store: Any) -> None:
        self._name, self._store = name, store

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        code = self._store.load(self._key(signature, context))
        return code and compiler.CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        self._store.save(self._key(signature, compiled.target_context), serialize.dumps(compiled._reduce()))

    def _key(self, signature: Any, context: Any) -> str:
        return f"{self._name} {signature} {context.codegen().magic_tuple()}"


def keep_code_in(store: Any, dispatcher: Any) -> None:
    """Have a compiled function use `store.load(key)` and `store.save(key, code)` as its cache."""
    dispatcher._cache = _Cache(f"{dispatcher.__module__}.{dispatcher.__name__}", store)


def entry_point(dispatcher: Any, *arguments: Any) -> Callable[..., Any]:
    """A compiled function for arguments of just these types, which spares it the look-up on each call."""
    return dispatcher.compile(tuple(map(numba.typeof, arguments)))


_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self, number: Any, vector: Any) -> None:
        super().__init__(f"Lanes({number})")
        self.number, self.vector = number, vector


_LANES = _LanesType(types.float64, ir.VectorType(ir.DoubleType(), WIDTH))
_SINGLES = _LanesType(types.float32, ir.VectorType(ir.FloatType(), SINGLES_WIDTH))
_LANES_OF = {it.number: it for it in (_LANES, _SINGLES)}


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def _shuffled(builder: Any, vector: Any, source: Callable[[int], int]) -> Any:
    order = list(map(source, range(vector.type.count)))
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, len(order)), order))


def _lanewise(emit: Callable[..., Any], *kinds: Any, otherwise: Any = types.float64) -> tuple[Any, Any]:
    """An intrinsic's signature and code. Beside lanes, a plain number is repeated in every lane."""
    result = next((kind for kind in kinds if isinstance(kind, _LanesType)), otherwise)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def operand(value: Any, kind: Any) -> Any:
            if kind == result or not isinstance(result, _LanesType):
                return context.cast(builder, value, kind, result)
            number = context.cast(builder, value, kind, result.number)
            return _shuffled(
                builder, builder.insert_element(result.vector(None), number, _INDEX(0)), lambda _: 0
            )

        return emit(builder, *map(operand, arguments, signature.args))

    return result(*kinds), generate


def _if_less(builder: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), then, otherwise)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.bitcast(
        builder.gep(data, [offset]), _LANES_OF[signature.args[0].dtype].vector.as_pointer()
    )


@intrinsic
def lanes_at(_: Any, array: Any, start: Any) -> Any:
    """Neighbours in a flat array of floats, from `start`."""

    def emit(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load(_address(context, builder, *call), align=4)

    return _LANES_OF[array.dtype](array, start), emit


@intrinsic
def store_lanes(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(array, start, lanes), emit


@intrinsic
def repeated(_: Any, number: Any) -> Any:
    return _lanewise(lambda builder, vector: vector, number, otherwise=_LANES)


@intrinsic
def counting_from(_: Any, first: Any) -> Any:
    """`first`, `first + 1` and so on."""
    steps = _LANES.vector([float(lane) for lane in range(WIDTH)])
    return _lanewise(lambda builder, vector: builder.fadd(vector, steps), first, otherwise=_LANES)


@intrinsic
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    return _lanewise(_if_less, left, right, then, otherwise)


@intrinsic
def smaller(_: Any, left: Any, right: Any) -> Any:
    return _lanewise(lambda builder, a, b: _if_less(builder, a, b, a, b), left, right)


@intrinsic
def larger(_: Any, left: Any, right: Any) -> Any:
    return _lanewise(lambda builder, a, b: _if_less(builder, b, a, a, b), left, right)


def _call_of(name: str, builder: Any, value: Any) -> Any:
    """One of LLVM's own functions, for the type of `value`."""
    kind = value.type
    number = "f64" if getattr(kind, "element", kind) == ir.DoubleType() else "f32"
    suffix = f"v{kind.count}{number}" if isinstance(kind, ir.VectorType) else number
    function = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(kind, [kind]), f"llvm.{name}.{suffix}"
    )
    return builder.call(function, [value])


@intrinsic
def rounded_up(_: Any, number: Any) -> Any:
    return _lanewise(partial(_call_of, "ceil"), number)


@intrinsic
def magnitude(_: Any, number: Any) -> Any:
    return _lanewise(partial(_call_of, "fabs"), number)


def _across(lanes: Any, combine: Callable[..., Any]) -> tuple[Any, Any]:
    """The signature and code of an intrinsic that folds lanes into a plain number."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = arguments[0]
        for step in reversed(range(vector.type.count.bit_length() - 1)):
            vector = combine(builder, vector, _shuffled(builder, vector, partial(operator.xor, 2**step)))
        return builder.extract_element(vector, _INDEX(0))

    return lanes.number(lanes), emit


@intrinsic
def smallest(_: Any, lanes: Any) -> Any:
    return _across(lanes, lambda builder, a, b: _if_less(builder, a, b, a, b))


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    return _across(lanes, lambda builder, a, b: builder.fadd(a, b))


def _define_operator(symbol: Any, instruction: str) -> None:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return getattr(builder, instruction)(left, right)

    def result_type(left: Any, right: Any) -> Any:
        return next((kind for kind in (left, right) if isinstance(kind, _LanesType)), None)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _lanewise(emit, *signature.args)[1](context, builder, signature, arguments)

    type_callable(symbol)(lambda _: result_type)
    lower_builtin(symbol, _LanesType, types.Any)(generate)
    lower_builtin(symbol, types.Number, _LanesType)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.iadd, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")
