"""The ratios against other programs, as bars on a logarithmic axis."""

import math
from html import escape

from .report import amount
from .results import Ratio

WIDTH, LABELS, MARGIN, ROW, TOP = 860, 430, 50, 22, 52
FASTER, SLOWER = "#2b6cb0", "#c05621"


def text(x: float, y: float, content: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}">{escape(content)}</text>'


def line(x: float, top: float, bottom: float, colour: str, width: int = 1) -> str:
    return f'<line x1="{x:.1f}" x2="{x:.1f}" y1="{top}" y2="{bottom}" stroke="{colour}" stroke-width="{width}"/>'


def chart(all_ratios: list[Ratio]) -> str:
    ratios = [ratio for ratio in all_ratios if not ratio.peer.name.startswith("its")]
    exponents = [math.log2(value) for ratio in ratios for value in (ratio.value, ratio.target)]
    lowest, highest = math.floor(min([0, *exponents])), math.ceil(max([1, *exponents]))
    bottom = TOP + ROW * len(ratios)

    def place(value: float) -> float:
        return LABELS + (WIDTH - LABELS - MARGIN) * (math.log2(value) - lowest) / (highest - lowest)

    parts = [text(10, 20, "Speed of shiftwork as a multiple of each peer's. A black tick marks the target.")]
    for value in (2.0**exponent for exponent in range(lowest, highest + 1)):
        parts += [line(place(value), TOP, bottom, "#ddd"), text(place(value), TOP - 8, f"{value:g}x", "middle")]
    for index, ratio in enumerate(ratios):
        y = TOP + ROW * index
        left, right = sorted([place(1), place(ratio.value)])
        colour = FASTER if ratio.value >= 1 else SLOWER
        parts += [
            text(LABELS - 10, y + 15, f"{ratio.title}, against {ratio.peer.name}", "end"),
            f'<rect x="{left:.1f}" y="{y + 4}" width="{right - left:.1f}" height="{ROW - 8}" fill="{colour}"/>',
            line(place(ratio.target), y + 2, y + ROW - 2, "black", 2),
            text(max(right, place(ratio.target)) + 6, y + 15, f"{amount(ratio.value)}x"),
        ]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 10}" '
        f'viewBox="0 0 {WIDTH} {bottom + 10}" font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>\n"])
