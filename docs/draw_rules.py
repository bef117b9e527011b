"""Draw the README's picture of the three rules: ``python docs/draw_rules.py``."""

from pathlib import Path

from matplotlib.axes import Axes

from asvm_mesa.pictures import style

PLACES = {"a": (0, 0), "b": (1, 0), "c": (0.5, 0.85)}
COLORS = {"+": style.PLUS, "−": style.MINUS}
SHIFT = 2.0  # from the state before an update to the state after it

# Each state is the opinions of a, b and c, and the edges. The edge that is picked comes first.
RULES = [
    ("Rewiring", "with chance p", ("+−+", "ab"), ("+−+", "ac")),
    ("Majority", "else, in a group, with chance q", ("+−+", "ab bc ac"), ("+++", "ab bc ac")),
    ("Persuasion", "otherwise", ("+−+", "ab bc"), ("−−+", "ab bc")),
]


def draw_state(ax: Axes, opinions: str, edges: str, is_before: bool) -> None:
    at = {name: (x + SHIFT * (not is_before), y) for name, (x, y) in PLACES.items()}
    if len(edges.split()) == 3:
        ax.fill(*zip(*at.values(), strict=True), color="#DDDDDD")
    for number, (one, other) in enumerate(edges.split()):
        color, width = (style.BLACK, 4) if is_before and number == 0 else (style.GREY, 1.5)
        ax.plot(*zip(at[one], at[other], strict=True), color=color, lw=width)
    for place, opinion in zip(at.values(), opinions, strict=True):
        ax.plot(*place, "o", ms=22, color=COLORS[opinion])
        ax.text(*place, opinion, color="white", size=15, ha="center", va="center_baseline")


def main() -> None:
    figure = style.new_figure(10, 2.1)
    figure.get_layout_engine().set(wspace=0.12)
    for ax, (name, chance, before, after) in zip(figure.subplots(1, 3), RULES, strict=True):
        draw_state(ax, *before, is_before=True)
        draw_state(ax, *after, is_before=False)
        ax.annotate("", (1.8, 0.45), (1.2, 0.45), arrowprops={"arrowstyle": "-|>", "color": "k"})
        ax.text(1.5, 1.6, name, size=14, weight="bold", ha="center")
        ax.text(1.5, 1.28, chance, size=12, ha="center")
        ax.set(xlim=(-0.25, 3.25), ylim=(-0.25, 1.85), aspect="equal")
        ax.set_axis_off()
    style.save(figure, Path(__file__).with_name("rules.png"))


if __name__ == "__main__":
    main()
