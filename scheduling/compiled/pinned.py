"""Teach numba to pass a `NamedTuple` of arrays as one pointer.

numba copies seven words per array into every call, which for a kernel's thirty arrays costs half of
the run time and of the compile time. Here the addresses and shapes are written once into a block of
words, and a tuple or an array is a pointer into that block. Compiled code may read a tuple's fields,
and index, assign to, and take the `len` and `shape` of an array. Indices must not be negative.

A field may be None. A function that takes it as an argument and tests `is None` is then compiled
without the other branch, so an optional part of a kernel costs nothing where it is not used.
"""

import hashlib
import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)

from scheduling.compiled.routines import Routine, call

_WORD = ir.IntType(64)
_ADDRESS, _SHAPE = 0, 1  # an array's words: its address, then its size along each axis


class Pinned:
    """A tuple of arrays, records and such tuples, ready to be passed to compiled code."""

    def __init__(self, data: Any) -> None:
        words: list[int] = []
        self._numba_type_ = _lay_out(data, words)
        self._data, self._words = data, np.array(words, np.uint64)  # both must outlive the address
        self.address = self._words.ctypes.data


class _Array(types.Type):  # type: ignore[misc]
    def __init__(self, item: Any, axes: int) -> None:
        self.item, self.axes = item, axes
        super().__init__(f"pinned[{item}, {axes}]")


class _Tuple(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: dict[str, tuple[int, Any]]) -> None:
        self.fields = fields  # name -> first word, type
        # Machine code is linked by type name, so two layouts of one tuple must not share theirs.
        super().__init__(f"pinned {name} {hashlib.sha256(repr(fields).encode()).hexdigest()[:12]}")


class _Routine(types.Type):  # type: ignore[misc]
    """Its words are the address of its code, and that of its own block."""


def _lay_out(data: Any, words: list[int]) -> Any:
    if isinstance(data, Routine):
        words += [data.address, data.data]
        return _Routine("pinned routine")
    if data is None:
        return types.none
    if isinstance(data, np.void):
        words.append(np.frombuffer(data, np.uint8).ctypes.data)
        return numba.from_dtype(data.dtype)
    if isinstance(data, np.ndarray):
        if not data.flags.c_contiguous:
            raise ValueError("only contiguous arrays can be pinned")
        words += [data.ctypes.data, *data.shape]
        return _Array(numba.from_dtype(data.dtype), data.ndim)
    first = len(words)
    fields = {name: (len(words) - first, _lay_out(member, words)) for name, member in data._asdict().items()}
    return _Tuple(type(data).__name__, fields)


@register_model(_Array)
@register_model(_Routine)
@register_model(_Tuple)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(_Tuple)
def _unbox(kind: Any, pinned: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(pinned, "address")
    block = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(block)


@infer_getattr
class _TupleFields(AttributeTemplate):  # type: ignore[misc]
    key = _Tuple

    def generic_resolve(self, kind: _Tuple, name: str) -> Any:
        return kind.fields[name][1] if name in kind.fields else None


@infer_getattr
class _ArrayShape(AttributeTemplate):  # type: ignore[misc]
    key = _Array

    def resolve_shape(self, kind: _Array) -> Any:
        return types.UniTuple(types.int64, kind.axes)


@type_callable(len)
def _type_len(_: Any) -> Any:
    return lambda array: types.int64 if isinstance(array, _Array) else None


@type_callable(operator.getitem)
def _type_getitem(_: Any) -> Any:
    return lambda array, index: array.item if isinstance(array, _Array) else None


@type_callable(operator.setitem)
def _type_setitem(_: Any) -> Any:
    return lambda array, index, value: types.none if isinstance(array, _Array) else None


@type_callable(call)
def _type_call(_: Any) -> Any:
    return lambda target: types.float64 if isinstance(target, _Routine) else None


@lower_builtin(call, _Routine)
def _call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """By numba's convention: pointers for the result and for an exception, and then the argument."""
    code, block = (_word(builder, arguments[0], offset) for offset in range(2))
    outputs = [cgutils.alloca_once(builder, kind) for kind in (ir.DoubleType(), _WORD)]
    shape = ir.FunctionType(ir.IntType(32), [*(output.type for output in outputs), _WORD.as_pointer()])
    builder.call(builder.inttoptr(code, shape.as_pointer()), [*outputs, builder.inttoptr(block, _WORD.as_pointer())])
    return builder.load(outputs[0])


@lower_getattr_generic(_Tuple)
def _field(context: Any, builder: Any, kind: _Tuple, block: Any, name: str) -> Any:
    offset, member = kind.fields[name]
    if member is types.none:
        return context.get_dummy_value()
    if isinstance(member, types.Record):
        return builder.inttoptr(_word(builder, block, offset), context.get_value_type(member))
    return builder.gep(block, [_WORD(offset)])


@lower_getattr(_Array, "shape")
def _shape(context: Any, builder: Any, kind: _Array, block: Any) -> Any:
    sizes = [_word(builder, block, _SHAPE + axis) for axis in range(kind.axes)]
    return context.make_tuple(builder, types.UniTuple(types.int64, kind.axes), sizes)


@lower_builtin(len, _Array)
def _len(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _word(builder, arguments[0], _SHAPE)


@lower_builtin(operator.getitem, _Array, types.Any)
def _getitem(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.unpack_value(builder, signature.args[0].item, _item(context, builder, signature, arguments))


@lower_builtin(operator.setitem, _Array, types.Any, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item = signature.args[0].item
    value = context.cast(builder, arguments[2], signature.args[2], item)
    context.pack_value(builder, item, value, _item(context, builder, signature, arguments))
    return context.get_dummy_value()


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of `array[index]`."""
    (array, index_type, *_), (block, index, *_) = signature.args, arguments
    indices = [(index, index_type)]
    if array.axes > 1:
        indices = [(builder.extract_value(index, axis), index_type[axis]) for axis in range(array.axes)]
    flat = _WORD(0)
    for axis, (value, kind) in enumerate(indices):
        row = builder.mul(flat, _word(builder, block, _SHAPE + axis))
        flat = builder.add(row, context.cast(builder, value, kind, types.int64))
    first = builder.inttoptr(_word(builder, block, _ADDRESS), context.get_data_type(array.item).as_pointer())
    return builder.gep(first, [flat])


def _word(builder: Any, block: Any, offset: int) -> Any:
    word = builder.load(builder.gep(block, [_WORD(offset)]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))  # so it is hoisted out of loops
    return word
