"""Five models from the field, each a page to copy and change. They use only public names."""

from asvm_mesa.examples.bounded_confidence import BoundedConfidence
from asvm_mesa.examples.changing_ties import ChangingTies
from asvm_mesa.examples.epidemic import Epidemic
from asvm_mesa.examples.holme_newman import HolmeNewman
from asvm_mesa.examples.nonlinear_voter import NonlinearVoter

__all__ = ["BoundedConfidence", "ChangingTies", "Epidemic", "HolmeNewman", "NonlinearVoter"]
