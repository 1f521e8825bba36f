"""An argument of the wrong type gets a TribocoreError, as all bad input does."""

import functools
import inspect
import numbers
import os
import reprlib
import types
import typing
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, cast

from tribocore.errors import TribocoreError

Function = TypeVar("Function", bound=Callable[..., Any])

_BROADER: dict[type, type] = {float: numbers.Real, int: numbers.Integral}
_WORDS = {float: "a number", int: "a whole number", str: "text", bool: "True or False", os.PathLike: "a path"}


def checked(function: Function) -> Function:
    """Arguments are held to their annotations only once the call has failed, so whatever works goes on working."""

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except (TypeError, ValueError, AttributeError, LookupError) as error:
            if problem := _misfit(function, arguments, keywords):
                raise TribocoreError(problem) from error
            raise

    return cast(Function, call)


def _misfit(function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> str:
    try:
        given, hints = (
            inspect.signature(function).bind(*arguments, **keywords).arguments,
            typing.get_type_hints(function),
        )
    except (TypeError, NameError):  # such as a misspelt keyword, for which Python's own message is the best
        return ""
    for name, value in given.items():
        if not _fits(value, hints.get(name, Any)):
            place = function.__qualname__.removesuffix(".__init__")
            return f"{place}: {name} is {reprlib.repr(value)}. Give {_described(hints[name])}."
    return ""


def _fits(value: Any, hint: Any) -> bool:
    kind, inner = typing.get_origin(hint) or hint, typing.get_args(hint)
    if kind in (typing.Union, types.UnionType):
        return any(_fits(value, choice) for choice in inner)
    if kind is Any or not isinstance(kind, type):
        return True
    if inner and issubclass(kind, Mapping):
        return isinstance(value, Mapping) and all(_fits(k, inner[0]) and _fits(v, inner[1]) for k, v in value.items())
    if inner and issubclass(kind, Iterable):
        sized = hasattr(value, "__len__") and not isinstance(value, str)
        return all(_fits(item, inner[0]) for item in value) if sized else isinstance(value, typing.Iterator)
    return isinstance(value, _BROADER.get(kind, kind))


def _described(hint: Any) -> str:
    kind, inner = typing.get_origin(hint) or hint, typing.get_args(hint)
    if kind in (typing.Union, types.UnionType):
        return " or ".join(dict.fromkeys(_described(choice) for choice in inner if choice is not type(None)))
    if inner and issubclass(kind, Iterable):
        what = "a dict, each key" if issubclass(kind, Mapping) else "a list, each item"
        return f"{what} {_described(inner[0])}"
    name = getattr(kind, "__name__", str(kind))
    return _WORDS.get(kind) or f"{'an' if name[0] in 'AEIOU' else 'a'} {name}"
