"""The data collector of a model."""

from typing import Any

import mesa
import pandas as pd


class Collector(mesa.DataCollector):
    """Mesa's collector, whose frame also tells the estimators the model's constants."""

    constants: dict[str, float]

    def collect(self, model: Any) -> None:
        """Half a row would make the columns unequal, and the frame impossible, for good."""
        try:
            super().collect(model)
        except BaseException:
            rows = min(map(len, self.model_vars.values()), default=0)
            for column in (*self.model_vars.values(), getattr(self, "_collection_steps", [])):
                del column[rows:]
            raise

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        frame = super().get_model_vars_dataframe()
        frame.attrs.update(self.constants)
        return frame
