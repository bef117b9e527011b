"""The model in Mesa's SolaraViz. Start it with ``asvm app`` or ``solara run asvm_mesa.app``."""

import solara

from asvm_mesa.app.page import Page

# Without this list, Solara would make a tab of each module in the package.
routes = [solara.Route("/", component=Page)]
