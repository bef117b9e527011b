"""The model in Mesa's SolaraViz. Start it with ``asvm app`` or ``solara run asvm_mesa.app``."""

import warnings

import solara

# Solara remarks on Mesa's own components, and on cookies without HTTPS. Neither concerns the user.
warnings.filterwarnings("ignore", r".*solara_viz\.py.*use_state|Cookies with samesite")

from asvm_mesa.app.page import Page  # noqa: E402

# Without this list, Solara would make a tab of each module in the package.
routes = [solara.Route("/", component=Page)]
