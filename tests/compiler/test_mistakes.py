"""A mistake in a rule raises what it raises with agents, and leaves the model whole."""

import math
import os
import signal
import threading

import pytest

from asvm_mesa import SimplicialVoterModel, compile_model
from asvm_mesa.primitives import promote
from tests.compiler.twins import assert_twins

MISTAKES = {
    "empty choice": IndexError,
    "no edge": ValueError,
    "no stranger": ValueError,
    "no simplices": ValueError,
    "no spare": ValueError,
    "index": IndexError,
    "tuple index": IndexError,
    "division": ZeroDivisionError,
    "modulo": ZeroDivisionError,
    "domain": ValueError,
    "overflow": OverflowError,
    "none": AttributeError,
    "attribute": AttributeError,
    "opinion": ValueError,
    "probability": ValueError,
    "label": KeyError,
    "count": TypeError,
    "text": TypeError,
    "unbound": UnboundLocalError,
    "unpacking": ValueError,
    "empty max": ValueError,
    "raise": RuntimeError,
}


class Mistaken(SimplicialVoterModel):
    def __init__(self, mistake=None, **arguments):
        super().__init__(**arguments)
        self.mistake, self.zero, self.done = mistake, 0, 0

    def persuade(self, a, b):
        super().persuade(a, b)
        self.done += 1
        if self.updates > 150:
            self.err(self.mistake, a, b)

    def err(self, mistake, a, b):
        if mistake == "empty choice":
            self.choice([v for v in a.neighbors if v is a])
        if mistake == "no edge":
            self.move_edge(a, a, b)
        if mistake == "no stranger":
            self.move_edge(a, b, b)
        if mistake == "no simplices":
            self.simplices_on(a, a)
        if mistake == "no spare":
            promote((a, b, a))
        if mistake == "index":
            a.neighbors[-40].adopt(1)
        if mistake == "tuple index":
            (a, b)[self.done].adopt(1)
        if mistake == "division":
            self.chance(self.rho / self.zero)
        if mistake == "modulo":
            self.chance(self.updates % (a.opinion - b.opinion))
        if mistake == "domain":
            self.chance(math.log(self.zero))
        if mistake == "overflow":
            self.chance(math.exp(9 * self.updates))
        if mistake == "none":
            (None if self.done else a).adopt(1)
        if mistake == "attribute":
            self.chance(a.patience)
        if mistake == "opinion":
            a.adopt(0.5)
        if mistake == "probability":
            self.p += 1
        if mistake == "label":
            self.voters[self.n].adopt(1)
        if mistake == "count":
            self.done = len(range(self.n / 2))
        if mistake == "text":
            self.chance(mistake + 1)
        if mistake == "unbound":
            if self.zero:
                late = 1
            self.chance(late)
        if mistake == "unpacking":
            a, b = self.agents
        if mistake == "empty max":
            self.done = max(v.opinion for v in a.neighbors if v is a)
        if mistake == "raise":
            raise RuntimeError(f"voter {a.pos} at {self.done}")
        if mistake == "too large":
            self.zero = self.done**60
        while mistake == "endless":
            self.zero += self.chance(0.5)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_raises_as_it_does_with_agents(mistake):
    kind, _ = assert_twins(Mistaken, n=50, mistake=mistake)
    assert kind is MISTAKES[mistake]


def test_the_error_says_which_line_it_came_from():
    with pytest.raises(ZeroDivisionError) as caught:
        compile_model(Mistaken)(n=50, mistake="division").run()
    assert "test_mistakes.py, line" in caught.value.__notes__[0]
    assert "self.rho / self.zero" in caught.value.__notes__[0]


def test_a_whole_number_too_large_to_hold_is_never_rounded():
    with pytest.raises(ValueError, match=r"(?s)test_mistakes.py, line.*beyond 2\*\*53"):
        compile_model(Mistaken)(n=50, mistake="too large").run()


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_stops_an_endless_update():
    model = compile_model(Mistaken)(seed=1, on_depletion="continue")
    model.run(1)
    model.mistake = "endless"
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        model.run()
    assert model.zero > 0
    model.verify()
