"""The estimates whose names a subclass may have for an argument or a column of its own.

They came after the first release. Such a subclass keeps its name, and goes without the estimate.
"""

from collections.abc import Iterable

import pandas as pd

from asvm_mesa.analysis.per_run import LATE

FALLS = {"xi": "xi_fall", "xi_late": "xi_late_fall"}


def displaced_by(names: Iterable[str]) -> set[str]:
    """The estimates whose name, or that of their error or weight, is among a subclass's."""
    stems = {name.removesuffix("_se").removesuffix("_weight") for name in names}
    return stems & {*LATE, *FALLS.values()}


def displaced_in(frame: pd.DataFrame) -> set[str]:
    """The same for a table of runs or a summary, as far as it tells."""
    lists = (frame.attrs.get(key, ()) for key in ("parameters", "extra_columns", "displaced"))
    displaced = displaced_by(name for names in lists for name in names)
    # A summary that was read from its file has no attrs, but our late apex comes with its fall.
    if "abs_m_se" in frame and "depleted" in frame and FALLS["xi_late"] not in frame:
        displaced.add("xi_late")
    return displaced


def without(frame: pd.DataFrame, displaced: set[str]) -> pd.DataFrame:
    """A frame in which no column can be mistaken for one of these estimates."""
    if not displaced:
        return frame
    return frame.drop(columns=[name for name in frame if displaced_by([str(name)]) & displaced])


def apex_column(frame: pd.DataFrame) -> str:
    """``"xi_late"`` if the runs went on past τ and none lacks it, and else ``"xi"``."""
    if "xi_late" not in frame or "xi_late" in displaced_in(frame):
        return "xi"
    lacking = "xi" in frame and (frame["xi_late"].isna() & frame["xi"].notna()).any()
    stopped = "on_depletion" in frame and (frame["on_depletion"] != "continue").any()
    return "xi" if lacking or stopped else "xi_late"
