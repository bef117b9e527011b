"""A model class's arguments, with those that it passes on as ``**kwargs``."""

import inspect
from dataclasses import fields

from asvm_mesa.common.parameters import Parameters

_KEYWORD = inspect.Parameter.KEYWORD_ONLY


def whole_signature(cls: type, base: type) -> inspect.Signature:
    """Mesa 3.5's ``batch_run`` overwrites ``rng`` unless it sees ``seed`` in the signature."""
    arguments: dict[str, inspect.Parameter] = {}
    for owner in cls.__mro__:
        if "__init__" not in vars(owner):
            continue
        own = list(inspect.signature(vars(owner)["__init__"]).parameters.values())[1:]
        if owner is base:
            own[:0] = (
                inspect.Parameter(field.name, _KEYWORD, default=field.default)
                for field in fields(Parameters)
            )
        for argument in own:
            if argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL):
                arguments.setdefault(argument.name, argument.replace(kind=_KEYWORD))
        if owner is base or all(a.kind != a.VAR_KEYWORD for a in own):
            break
    return inspect.Signature(list(arguments.values()))
