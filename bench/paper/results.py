"""Averages trials, and presents them: as text, as CSV and as plots."""

import csv
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from matplotlib.figure import Figure
from runner import Score

# Each method keeps its colour and marker in every plot.
MARKERS = {
    "MP-EM": "o",
    "MP-EM_OPT": "*",
    "turbo-AMP": "s",
    "VB": "D",
    "GPSR": "^",
    "FPC_AS": "v",
    "NIHT": "x",
    "MB-IHT": "+",
    "forest": "P",
}
UNITS = {"psnr": "PSNR (dB)", "nmse": "NMSE", "seconds": "time (s)"}
PANEL_INCHES = (4.4, 3.5)

# For each value of what is varied, each trial's scores by method.
Trials = dict[float | str, list[dict[str, Score]]]


class Panel(NamedTuple):
    title: str
    varied: str
    measure: str  # a field of Score
    trials: Trials

    def methods(self) -> list[str]:
        return [name for name in MARKERS if name in next(iter(self.trials.values()))[0]]

    def mean(self, value: float | str, method: str) -> float:
        figures = [getattr(trial[method], self.measure) for trial in self.trials[value]]
        return fmean([figure for figure in figures if not math.isnan(figure)] or [math.nan])

    def diverged(self, value: float | str, method: str) -> int:
        return sum(trial[method].diverged for trial in self.trials[value])


def print_table(panel: Panel) -> None:
    """As Markdown. In brackets: how many trials diverged."""
    form = ".1f" if panel.measure == "psnr" else ".2g"
    print(f"\n{panel.title}: {UNITS[panel.measure]}\n")
    print(f"| {panel.varied} | {' | '.join(panel.methods())} |")
    print("|---" * (1 + len(panel.methods())) + "|")
    for value in panel.trials:
        cells = [
            format(panel.mean(value, method), form)
            + (f" ({lost})" if (lost := panel.diverged(value, method)) else "")
            for method in panel.methods()
        ]
        print(f"| {value} | {' | '.join(cells)} |")


def write_csv(path: Path, panels: Sequence[Panel]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(
            ["case", "varied", "value", "method", "measure", "mean", "trials", "diverged"]
        )
        for panel in panels:
            for value, trials in panel.trials.items():
                for method in panel.methods():
                    place = [panel.title, panel.varied, value, method, panel.measure]
                    found = [panel.mean(value, method), len(trials), panel.diverged(value, method)]
                    table.writerow(place + found)


def plot(path: Path, panels: Sequence[Panel]) -> None:
    across = min(2, len(panels))
    down = math.ceil(len(panels) / across)
    size = (PANEL_INCHES[0] * across + 1.3, PANEL_INCHES[1] * down)
    figure = Figure(size, layout="constrained")
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(down, across, place)
        for method in panel.methods():
            means = [panel.mean(value, method) for value in panel.trials]
            colour = f"C{list(MARKERS).index(method)}"
            axes.plot(list(panel.trials), means, marker=MARKERS[method], color=colour, label=method)
        axes.set(title=panel.title, xlabel=panel.varied, ylabel=UNITS[panel.measure])
        axes.set_yscale("linear" if panel.measure == "psnr" else "log")
        axes.grid(alpha=0.3)
    figure.axes[across - 1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, dpi=90)


def present(folder: Path, named: Mapping[str, Sequence[Panel]]) -> None:
    """Prints each panel, and writes NAME.csv and NAME.png for each group of them."""
    for name, panels in named.items():
        for panel in panels:
            print_table(panel)
        write_csv(folder / f"{name}.csv", panels)
        plot(folder / f"{name}.png", panels)
    print(f"\nThe plots and tables are in {folder}")
