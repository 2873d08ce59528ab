"""The results as tables, for a terminal or in Markdown."""

from .results import Figure, Ratio, Results

Table = list[list[str]]  # the first row is the heading


def amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def verdict(finding: Ratio | Figure) -> str:
    return "met" if finding.met else "MISSED"


def ratio_table(ratios: list[Ratio]) -> Table:
    heading = ["row", "work", "threads", "peer", "ratio", "target", "", "MB/s", "peer MB/s", "of limit", "peak MiB"]
    return [heading] + [
        [ratio.name, ratio.title, str(ratio.threads), ratio.peer.name, f"{amount(ratio.value)}x", f"{ratio.target:g}x",
         verdict(ratio), amount(ratio.ours.megabytes_per_second), amount(ratio.peer.megabytes_per_second),
         f"{ratio.share_of_limit:.0%}", f"{ratio.ours.peak_bytes / 2**20:.0f}"]
        for ratio in ratios
    ]


def figure_table(figures: list[Figure]) -> Table:
    table = [["row", "figure", "measured", "target", ""]]
    for figure in figures:
        bounds = [("at most", figure.most), ("at least", figure.least)]
        target = ", ".join(f"{words} {bound:g}{figure.unit}" for words, bound in bounds if bound is not None)
        measured = amount(figure.value) + figure.unit
        table.append([figure.name, figure.title, measured, target, target and verdict(figure)])
    return table


def work_table(ratios: list[Ratio]) -> Table:
    rows: dict[tuple[str, str], list[str]] = {}
    for ratio in ratios:
        rows.setdefault(("shiftwork", ratio.ours.work), []).append(ratio.name)
        if ratio.peer.work != ratio.ours.work:
            rows.setdefault((ratio.peer.name, ratio.peer.work), []).append(ratio.name)
    return [["contender", "what it does", "rows"]] + [
        [name, work, ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} more"]
        for (name, work), names in sorted(rows.items())
    ]


def pair_table(left: str, right: str, pairs: dict[str, str]) -> Table:
    return [[left, right]] + [[name, " ".join(text.split())] for name, text in pairs.items()]


def aligned(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*table)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def piped(table: Table) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [table[0], ["---"] * len(table[0]), *table[1:]])


def render(results: Results, markdown: bool) -> str:
    tables = [
        pair_table("corpus", "contents", results.corpora),
        work_table(results.ratios),
        ratio_table(results.ratios),
        figure_table(results.figures),
        pair_table("skipped", "why", results.skipped),
        pair_table("FAILED", "why", results.faults),
    ]
    layout = piped if markdown else aligned
    return "\n\n".join([results.setting, *(layout(table) for table in tables if len(table) > 1)])
