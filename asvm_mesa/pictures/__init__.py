"""Numbers in, figures out. The public ones are offered as ``asvm_mesa.analysis.plot_…``."""
