"""Stand-ins for the parts of a model that do not exist yet. They say where to use them instead."""

from typing import Any, NoReturn

_FOR_A_NEW_VOTER = (
    "admit_voter",
    "choice",
    "has_agents",
    "layout",
    "pause_at",
    "set_opinion",
    "tally",
)


class TooEarly(ValueError, AttributeError):
    """Also an ``AttributeError``, so that ``hasattr`` can still ask whether the set-up is over."""


def before_init(name: str) -> TooEarly:
    return TooEarly(
        f"the model has no {name} until super().__init__() has run: use or set it after that call"
        + (f", or pass it on, as in super().__init__({name}=...)" if name in ("p", "q") else "")
    )


def first_row_failed(error: AttributeError) -> TooEarly:
    return TooEarly(
        f"{str(error).strip()}. super().__init__() reads each of the extra_columns, so what they "
        "read needs a value before that call, or in the class"
    )


class BeforeInit:
    """In the place of the tally and the parameters."""

    def __getattr__(self, name: str) -> NoReturn:
        raise before_init(name)


class WhileVotersAreMade:
    """In the place of the network."""

    def __init__(self, network: Any) -> None:
        vars(self).update({name: getattr(network, name) for name in _FOR_A_NEW_VOTER})

    def __getattr__(self, name: str) -> NoReturn:
        raise TooEarly(
            "voters have no neighbors, edges or simplices, and the model no grid or voters, while "
            "create_voter or a voter's __init__ runs. Use them in the model's own __init__, after "
            "super().__init__(), as in: for voter in self.voters.values(): ..."
        )
