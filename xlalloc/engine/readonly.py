"""A light class of named fields, for what is made once and handed on."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

_Class = TypeVar("_Class")


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def readonly(cls: type[_Class]) -> type[_Class]:
    """A dataclass that compares by identity, and whose fields the type checker keeps unchanged.

    Each method of a dataclass is compiled anew in every run, and a frozen one has six. This has only `__init__`.
    """
    cls.__doc__ = cls.__doc__ or cls.__name__  # else one is written from the signature, which is slower still
    return dataclass(eq=False, repr=False)(cls)
