"""The NetworkX generators that a study file may name. It can name no other code this way."""

import difflib
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx

from asvm_mesa.common import checks
from asvm_mesa.common.warning import warn

_NOT_DATA = ("create_using", "backend")


@dataclass(frozen=True)
class Generator:
    """A function of a seed: a generator with its arguments, less parallel edges and self-loops."""

    name: str
    arguments: Mapping[str, Any]

    def __post_init__(self) -> None:
        known = _generators()
        if not isinstance(self.name, str) or self.name not in known:
            nearest = difflib.get_close_matches(str(self.name), known, n=1)
            hint = f"did you mean {nearest[0]!r}?" if nearest else "try 'barabasi_albert_graph'"
            raise ValueError(f"initial: NetworkX has no generator {self.name!r}: {hint}")
        check_arguments(self.name, known[self.name], self.arguments)

    def __call__(self, seed: int) -> nx.Graph:
        graph = self._draw(seed)
        if graph.is_multigraph():
            graph = nx.Graph(graph)
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        return graph

    def try_out(self, seed: int) -> None:
        graph = self._draw(seed)
        if graph.is_multigraph() or nx.number_of_selfloops(graph):
            warn(f"the parallel edges and self-loops that {self.name} makes are left out")

    def _draw(self, seed: int) -> nx.Graph:
        function = getattr(nx.generators, self.name)
        is_random = "seed" in inspect.signature(function).parameters
        try:
            try:
                graph = function(**self.arguments, **({"seed": seed} if is_random else {}))
            except ValueError as error:
                if "2**32" not in str(error):  # a few pass the seed to NumPy's RandomState
                    raise
                graph = function(**self.arguments, seed=seed % 2**32)
        except MemoryError:
            raise
        except Exception as error:  # NetworkX checks little, so a bad argument may raise anything
            given = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
            raise ValueError(f"initial: {self.name}({given:.200}) failed: {error}") from error
        if not isinstance(graph, nx.Graph) or graph.is_directed():
            raise ValueError(f"initial: {self.name} does not make an undirected graph")
        return graph


def check_arguments(name: str, function: Callable[..., Any], given: Mapping[str, Any]) -> None:
    if "seed" in given:
        raise ValueError(f"initial: leave out the seed of {name}, which is each run's own")
    listed = inspect.signature(function).parameters.values()
    arguments = {
        argument.name: argument.default is argument.empty
        for argument in listed
        if argument.name not in ("seed", *_NOT_DATA)
        and argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
    }
    takes_any = any(a.kind is a.VAR_KEYWORD and a.name != "backend_kwargs" for a in listed)
    if not takes_any:
        checks.known_names(f"argument of {name}:", given, arguments)
    if missing := [key for key, needed in arguments.items() if needed and key not in given]:
        raise ValueError(f"initial: {name} needs {' and '.join(missing)}")


def _generators() -> dict[str, Callable[..., Any]]:
    return {
        name: function
        for name, function in vars(nx.generators).items()
        if callable(function)
        and not name.startswith("_")
        and getattr(function, "__module__", "").startswith("networkx.generators.")
    }
