"""What `stats` and each report cost on large graphs, beside the BED report of the same graph.

    python tests/bench/reports.py FOLDER [GRAPH]

FOLDER gets the graphs and their reports. Each HTML page, and that of GRAPH, is timed in Chromium.
"""

import shutil
import time

from measure import OURS, arguments, median_of

COMMANDS = {
    "find": ["find"],
    "stats": ["stats"],
    "stats --view junction": ["stats", "--view", "junction"],
    "find --format csv": ["find", "--format", "csv"],
    "find --format multiqc": ["find", "--format", "multiqc"],
}


def segment(name):
    return f"S\t{name}\t*\tLN:i:{60 + name % 7}\tDP:f:{1 + name % 29}\n"


def link(source, target):
    return f"L\t{source}\t+\t{target}\t+\t30M\n"


def chain(n_bubbles=1_666_666):
    """Five million segments, as a chain of simple bubbles."""
    yield segment(0)
    for s in range(0, 3 * n_bubbles, 3):
        yield segment(s + 1) + segment(s + 2) + segment(s + 3)
        yield link(s, s + 1) + link(s, s + 2) + link(s + 1, s + 3) + link(s + 2, s + 3)


def fan(n_arms=1_000_000):
    """One bubble of a million segments."""
    yield segment(0) + segment(1)
    for arm in range(2, n_arms + 2):
        yield segment(arm) + link(0, arm) + link(arm, 1)


def short_chain():
    """A chain of 100,000 bubbles."""
    return chain(100_000)


def browse(page):
    """Return the seconds that Chromium takes to show a page, to sort it, and to draw a bubble."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        steps = {
            "open": lambda: tab.goto(page.resolve().as_uri()),
            "sort": lambda: tab.locator("#rows th button").nth(4).click(),
            "choose": lambda: tab.locator("#rows tbody tr").last.click(),
        }
        times = {}
        for label, step in steps.items():
            started = time.perf_counter()
            step()
            tab.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
            times[label] = time.perf_counter() - started
    return ", ".join(f"{label} {seconds:.2f} s" for label, seconds in times.items())


def measure_page(graph, page):
    cost = median_of(3, [*OURS, "find", graph, "-o", page], [page])
    print(f"  {'the page':<24}{cost}{page.stat().st_size / 1e6:9.2f} MB; {browse(page)}")


def main(folder, other=None):
    if other:
        print(other)
        measure_page(other, folder / "page.html")
    for shape in (short_chain, chain, fan):
        graph = folder / f"{shape.__name__}.gfa"
        with graph.open("w") as out:
            out.writelines(shape())
        print(shape.__doc__)
        for label, command in COMMANDS.items():
            output = folder / f"{shape.__name__}.{command[-1]}"
            cost = median_of(3, [*OURS, *command, graph, "-o", output], [output])
            print(f"  {label:<24}{cost}{output.stat().st_size / 1e6:9.2f} MB")
        measure_page(graph, folder / "page.html")


if __name__ == "__main__":
    main(*arguments(__doc__, 1))
