"""Show a finished figure in the chosen units, by the labels of its axes."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, FuncFormatter, Locator, LogLocator, NullLocator

from postproc.report.common.units import FieldUnit, in_field_units, labelled


class _Converted(Locator):
    """Puts ticks at round values of another unit."""

    def __init__(self, plain: Locator, unit: FieldUnit) -> None:
        self._plain, self._unit = plain, unit

    def __call__(self) -> Sequence[float]:
        assert self.axis
        self._plain.set_axis(self.axis)
        unit = self._unit
        ends = sorted(map(unit, self.axis.get_view_interval()))
        return [(tick - unit.offset) / unit.scale for tick in self._plain.tick_values(*ends)]


def convert_figure(figure: Figure) -> None:
    """Relabel its axes and ticks. The data stay as they were drawn."""
    if not in_field_units():
        return
    for axis in (axis for plot in figure.axes for axis in (plot.xaxis, plot.yaxis)):
        label, unit = labelled(axis.get_label_text())
        if not unit:
            continue
        axis.label.set_text(label)
        low, high = sorted(axis.get_view_interval())
        plain: Locator = AutoLocator()
        if axis.get_scale() == "log" and high > 8 * low:
            plain = LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5))
        axis.set_major_locator(_Converted(plain, unit))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(FuncFormatter(lambda x, _, u=unit: f"{round(u(x), 9) + 0:g}"))
