"""The methods of ``model.random``, which give the very numbers that Python's give.

Most are compiled from Python's own source, like any rule. They rest on ``random`` and
``_randbelow``, which draw from a copy of the generator's state.
"""

import math
import random
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.arrays import twister
from asvm_mesa.engine.compiler import kinds, operators, sequences
from asvm_mesa.engine.compiler.kinds import BOOL, FLOAT, INT, NETWORK, RANDOM, Value

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

_AS_IN_PYTHON = (
    *("uniform", "randint", "choice", "shuffle", "gauss", "expovariate", "normalvariate"),
    *("lognormvariate", "paretovariate", "weibullvariate", "gammavariate", "betavariate"),
)
PYTHONS_OWN = {name: getattr(random.Random, name) for name in _AS_IN_PYTHON}


def is_plain(generator: Any) -> bool:
    """Whether it is Python's generator, with none of its methods replaced."""
    return type(generator) is random.Random and vars(generator).keys() <= {"gauss_next"}


def is_running(t: "Translator") -> bool:
    """Whether one of Python's own methods is being translated."""
    return t.frame.function in PYTHONS_OWN.values()


def check_name(t: "Translator", name: str) -> None:
    """Refuse a method that does not compile."""
    public = [*PYTHONS_OWN, "random", "randrange", "sample", "choices"]
    is_inner = name == "_randbelow" and (is_running(t) or t.frame.function is _sample)
    if name not in public and not is_inner:
        raise t.refuse(f"self.random.{name}", f"Use {', '.join(sorted(public))}.")


def call(t: "Translator", name: str, arguments: list[Value], keywords: dict[str, Value]) -> Value:
    """Write a call of a method."""
    if name in _WRITTEN_HERE:
        return t.call_native(_WRITTEN_HERE[name], [t, *arguments], keywords)
    function = _choices if name == "choices" else PYTHONS_OWN[name]
    return t.call_function(function, [Value(RANDOM), *arguments], keywords)


def gauss_next(t: "Translator") -> Value:
    """The second of the two numbers that ``gauss`` makes at a time, or None."""
    held = t.let(FLOAT, "s.gauss_next")
    return t.select(f"math.isnan({held.code})", kinds.NOTHING, held)


def set_gauss_next(t: "Translator", value: Value) -> None:
    """Keep such a number, or None."""
    t.effects["changes"] += 1
    t.do(f"s.gauss_next = {'math.nan' if value == kinds.NOTHING else operators.as_float(value)}")


def _random(t: "Translator") -> Value:
    t.effects["changes"] += 1
    return t.call(FLOAT, "twister_fraction(s)")


def _below(t: "Translator", limit: Value) -> Value:
    """``_randbelow``, for a limit that its caller has found to be positive."""
    t.effects["changes"] += 1
    return t.call(INT, f"twister_below(s, {operators.as_int(limit)})")


def _randrange(
    t: "Translator", start: Value, stop: Value = kinds.NOTHING, step: Value | None = None
) -> Value:
    given = [start, stop, step] if step else [start] if stop == kinds.NOTHING else [start, stop]
    operators.scalars(t, "randrange", *given)
    codes = [operators.as_int(value) for value in given]
    low, high, by = ["0", *codes, "1"] if len(codes) == 1 else [*codes, "1"][:3]
    count = t.let(INT, f"-(({low} - {high}) // {by})" if step else f"{high} - {low}")
    unusual = operators.either(operators.lacks_tag(kinds.INTEGER_TAGS, *given), f"{count.code} < 1")
    t.effects["changes"] += 1
    return t.branch(
        t.let(BOOL, unusual).code,
        lambda: t.ask(_randrange_in_python, [Value(NETWORK), *given], INT),
        lambda: t.let(INT, f"{low} + {by} * {_below(t, count).code}"),
    )


def _randrange_in_python(network: Any, *arguments: Any) -> int:
    """It raises, except that Python 3.11 takes a float that is a whole number."""
    storage, generator = network.storage, network.model.random
    twister.give_state(storage, generator)
    drawn = generator.randrange(*arguments)
    twister.take_state(storage, generator)
    return drawn


def _call_sample(t: "Translator", population: Value, k: Value) -> Value:
    types = [o for o in population.kind.origins if isinstance(o, type)]
    if kinds.is_scalar(population.kind) or not all(issubclass(cls, Sequence) for cls in types):
        raise t.refuse("a sample of what is no sequence", "Put list(…) around it.")
    return t.call_function(_sample, [Value(RANDOM), sequences.sequence(t, population), k], {})


_WRITTEN_HERE: dict[str, Callable[..., Value]] = {
    "random": _random,
    "_randbelow": _below,
    "randrange": _randrange,
    "sample": _call_sample,
}

# Python's own two use a set and `try`. These are compiled in their place, and draw alike.


def _sample(generator: Any, population: Any, k: int) -> list[Any]:
    """``sample``. Python draws from a pool if the population is small, and else draws again."""
    n = len(population)
    if not 0 <= k <= n:
        raise ValueError("Sample larger than population or is negative")
    places = [0] * k
    table = 4 if k > 5 else 0  # Python weighs a list of all places against a set of those taken
    while 0 < table < 3 * k:
        table *= 4
    if n <= 21 + table:
        left = list(range(n))
        for i in range(k):
            j = generator._randbelow(n - i)
            places[i], left[j] = left[j], left[n - i - 1]
    else:
        taken, found = [-1] * (2 * k), 0  # a hash table
        while found < k:
            j = generator._randbelow(n)
            slot = j % len(taken)
            while taken[slot] != -1 and taken[slot] != j:
                slot -= 1
            if taken[slot] == -1:
                taken[slot] = places[found] = j
                found += 1
    return [population[j] for j in places]


def _choices(
    generator: Any, population: Any, weights: Any = None, *, cum_weights: Any = None, k: int = 1
) -> list[Any]:
    """``choices``."""
    n = len(population)
    if weights is None and cum_weights is None:
        return [population[math.floor(generator.random() * n)] for _ in range(k)]
    if cum_weights is None:
        cum_weights = []
        for weight in weights:
            cum_weights.append(cum_weights[-1] + weight if cum_weights else weight)
    elif weights is not None:
        raise TypeError("Cannot specify both weights and cumulative weights")
    if len(cum_weights) != n:
        raise ValueError("The number of weights does not match the population")
    total = cum_weights[-1] + 0.0
    if total <= 0.0:
        raise ValueError("Total of weights must be greater than zero")
    if not math.isfinite(total):
        raise ValueError("Total of weights must be finite")
    return [population[_bisect(cum_weights, generator.random() * total)] for _ in range(k)]


def _bisect(bounds: list[float], x: float) -> int:
    """The first place whose bound is over x, or else the last."""
    low, high = 0, len(bounds) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if x < bounds[middle] else (middle + 1, high)
    return low
