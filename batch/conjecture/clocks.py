"""The stock rules, with a clock for each size of simplex."""

from typing import Any

from asvm_mesa import GeneralVoterModel


class Clocked(GeneralVoterModel):
    """Notes the last update that began with an active simplex of each size, up to five."""

    extra_columns = ("last_active_5", "last_active_4", "last_active_3")

    def __init__(self, *, group_size: int = 5, **arguments: Any) -> None:
        if group_size != 5:
            raise ValueError(f"Clocked has clocks for group_size=5, not {group_size}")
        self.last_active_5 = self.last_active_4 = self.last_active_3 = 0
        super().__init__(group_size=group_size, **arguments)

    def update(self) -> None:
        if self.active_simplices_5:
            self.last_active_5 = self.updates
        if self.active_simplices_4:
            self.last_active_4 = self.updates
        if self.active_simplices:
            self.last_active_3 = self.updates
        super().update()
