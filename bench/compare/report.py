"""The results in Markdown: the figures for docs/performance.md, and the list of targets."""

import re
from pathlib import Path
from typing import Callable, Optional

from .programs import BenchError
from .ratios import GRAMMARS, JOBS, LOGS, SECTIONS
from .results import Figure, Ratio, Results

Table = list[list[str]]  # the first row is the heading

BEGIN, END = "<!-- bench/run writes from here -->", "<!-- to here -->"
PHASES = "read", "scan", "parse", "emit", "write"


def amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.3g}"


def markdown(table: Table) -> str:
    """Columns of numbers go to the right, and empty ones are left out."""
    columns = [column for column in zip(*table) if any(column[1:])]
    rule = ["--:" if all(re.fullmatch(r"[\d.,/]*( ?\w+|%)?", cell) for cell in column[1:]) else "---"
            for column in columns]
    heading, *rows = ("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in zip(*columns))
    return "\n".join([heading, "|" + "|".join(rule) + "|", *rows])


def sections(titled: dict[str, Table]) -> list[str]:
    return [f"## {title}\n\n{markdown(table)}" for title, table in titled.items() if len(table) > 1]


def optional(value: Optional[float], spell: Callable[[float], str] = amount) -> str:
    return "" if value is None else spell(value)


def ratio_table(section: str, ratios: list[Ratio]) -> Table:
    heading = ["work", "threads", "peer", "ratio", "MB/s", "with `--kernel avx2`", "peer's MB/s", "slower peers, MB/s",
               "fast path", "peak MiB", "runs"]
    return [heading] + [[
        ratio.title, str(ratio.threads), ratio.peers[0].name, f"{amount(ratio.value)}x", amount(ratio.ours.speed),
        optional(ratio.avx2_speed), amount(ratio.peers[0].speed),
        ", ".join(f"{peer.name} {amount(peer.speed)}" for peer in ratio.peers[1:]),
        optional(ratio.fast_path_share, "{:.1%}".format) if section in (LOGS, GRAMMARS) else "",
        amount(ratio.peak_bytes / 2**20) if section == JOBS else "",
        f"{ratio.ours.runs}/{ratio.peers[0].runs}",
    ] for ratio in ratios if ratio.section == section]


def loss_table(ratios: list[Ratio]) -> Table:
    return [["work", "faster peer", "ratio", *(f"{phase}, ms" for phase in PHASES)]] + [
        [ratio.title, ratio.peers[0].name, f"{amount(ratio.value)}x",
         *(optional(ratio.phases.get(phase), lambda seconds: f"{1e3 * seconds:,.0f}") for phase in PHASES)]
        for ratio in ratios if ratio.value < 1 and ratio.peers[0].work]


def work_table(ratios: list[Ratio]) -> Table:
    works = sorted({(peer.name, peer.work) for ratio in ratios for peer in ratio.peers if peer.work})
    names = dict.fromkeys(name for name, _ in works)
    return [["peer", "its work"]] + [[name, ". Or: ".join(work for each, work in works if each == name)]
                                     for name in names]


def pair_table(pairs: dict[str, str]) -> Table:
    return [["row", "why"]] + [[name, " ".join(text.split())] for name, text in pairs.items()]


def figures_text(results: Results) -> str:
    others = [[figure.title, amount(figure.value) + figure.unit] for figure in results.figures if figure.on_page]
    failed = [f"These rows failed, wholly or for one peer: {', '.join(results.faults)}."] if results.faults else []
    return "\n\n".join([results.setting, *failed, *sections({
        **{section: ratio_table(section, results.ratios) for section in SECTIONS},
        "Other figures": [["figure", "measured"], *others],
        "Losses": loss_table(results.ratios),
        "What the peers do": work_table(results.ratios),
    })])


def write_page(page: Path, results: Results) -> None:
    before, _, rest = page.read_text().partition(BEGIN)
    if END not in rest:
        raise BenchError(f"{page} lacks the lines {BEGIN} and {END}")
    page.write_text(f"{before}{BEGIN}\n\n{figures_text(results)}\n\n{END}{rest.partition(END)[2]}")


def target_row(finding: Ratio | Figure) -> list[str]:
    """Empty if it has no target."""
    if isinstance(finding, Ratio):
        return [] if finding.target is None else [finding.name, f"{finding.title}, against {finding.peers[0].name}",
                                                  f"{amount(finding.value)}x", f"at least {finding.target:g}x"]
    bounds = [f"{words} {bound:.3g}{finding.unit}"
              for words, bound in (("at most", finding.most), ("at least", finding.least)) if bound is not None]
    return [finding.name, finding.title, amount(finding.value) + finding.unit, *bounds] if bounds else []


def targets_text(results: Results) -> str:
    findings: list[Ratio | Figure] = [*results.ratios, *results.figures]
    missed, met = ([row for each in findings if each.met == outcome and (row := target_row(each))]
                   for outcome in (False, True))
    heading = ["row", "what", "measured", "target"]
    against_baseline = [["row", "MB/s", "baseline's MB/s", "ratio"]] + [
        [ratio.name, amount(ratio.ours.speed), amount(other), f"{amount(ratio.ours.speed / other)}x"]
        for ratio in results.ratios if (other := ratio.baseline_speed)]
    summary = f"{len(met)} targets met, {len(missed)} missed; {len(results.faults)} rows failed."
    return "\n\n".join([summary, *sections({
        "Failed": pair_table(results.faults),
        "Skipped": pair_table(results.skipped),
        "Targets missed": [heading, *missed],
        "Targets met": [heading, *met],
        "Against the baseline": against_baseline,
    })])
