"""How a grammar's cost grows with the length of its input, and with the size of its dictionary.

    python benchmarks/grammar_scale.py [--data DIR [--large]]

The first table compares the CPU time for 10,000 tokens with that for 1,000. The second needs DIR,
which holds pku.words.txt and pku.test.txt. It loads a dictionary as lexical rules, compiled into a
table and one by one. Every load is timed in a new process, in CPU seconds, first with an empty
cache and then again. `--large` adds ten times the words, made by joining pairs of them.
"""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from chrg_py.engine import Grammar, quote_atom
from chrg_py.files import read_lines

SAMPLE_LINES = 200
SYMBOLS = ":- chrg_symbols n/1, v/1, s/1. [n] ::> n(a). [v] ::> v(b)."
RULES = [
    "n(A), v(V) ::> s(A-V)",
    "n(A), v(V), n(B) ::> s(f(V,A,B))",
    "n(A), 1...3, v(V) ::> s(A-V)",
    "(v(_) ; ['.']) -\\ n(A) /- v(_), n(_) <:> s(A)",
    "n(A), optional(v(_)), n(_), ['.'] <:> s(A)",
]


def parse_time(grammar: Grammar, length: int) -> float:
    """Return the least CPU time of a few parses, without that to copy the store to Python."""
    times = []
    for _ in range(5):
        started = time.process_time()
        grammar.parse("nvn." * (length // 4), then="fail")
        times.append(time.process_time() - started)
    return min(times)


def report_lengths() -> None:
    print("| Rule | Option | 1,000 tokens, ms | 10,000 tokens, ms | Ratio |")
    print("|---|---|---:|---:|---:|")
    for rule in RULES:
        for option in ("off", "full"):
            directive = f":- chr_option(optimize, {option})."
            grammar = Grammar.from_source(f"{directive} {SYMBOLS} {rule}.")
            short, long = (1000 * parse_time(grammar, length) for length in (1000, 10_000))
            name = "none" if option == "off" else "`optimize(full)`"
            print(f"| `{rule}` | {name} | {short:.1f} | {long:.0f} | {long / short:.1f} |")


def lexical_grammar(words: list[str], tables: str) -> str:
    rules = (f"[{','.join(map(quote_atom, w))}] ::> word({quote_atom(w)}).\n" for w in words)
    return f":- chrg_option(tables, {tables}).\n:- chrg_symbols word/1.\n{''.join(rules)}"


def measure(grammar_file: Path, data: Path) -> None:
    """Print the figures of one process. The load includes starting Python and Prolog."""
    grammar = Grammar.from_file(grammar_file)
    grammar.parse("中")  # Prolog indexes a table on first use
    loaded = time.process_time()
    lines = ["".join(line.split()) for line in read_lines(data / "pku.test.txt")][:SAMPLE_LINES]
    pieces = [line[start : start + 30] for line in lines for start in range(0, len(line), 30)]
    started = time.process_time()
    for piece in pieces:
        # Failing afterwards leaves out the time to copy the store to Python.
        grammar.parse(piece, then="fail")
    speed = sum(map(len, pieces)) / (time.process_time() - started)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps({"load": loaded, "speed": speed, "memory": memory}))


def report(words: list[str], tables: str, data: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        grammar_file = Path(folder, "words.chrg")
        grammar_file.write_text(lexical_grammar(words, tables), encoding="utf-8")
        command = [sys.executable, __file__, "--data", str(data), "--measure", str(grammar_file)]
        environment = {**os.environ, "CHRG_CACHE_DIR": folder, "OPENBLAS_NUM_THREADS": "1"}
        first, again = (json.loads(subprocess.check_output(command, env=environment)) for _ in "12")
    print(
        f"| {len(words):,} | {'one by one' if tables == 'off' else 'table'} "
        f"| {first['load']:.1f} | {again['load']:.2f} | {again['speed']:,.0f} "
        f"| {first['memory']:,.0f} | {again['memory']:,.0f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--data", type=Path)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        measure(options.measure, options.data)
        return
    report_lengths()
    if options.data is None:
        return
    print()
    words = [line.strip() for line in read_lines(options.data / "pku.words.txt") if line.strip()]
    chooser = random.Random(0)
    print(
        "| Words | Compiled | First load, s | Cached, s | Characters/s | MB, first | MB, cached |"
    )
    print("|---:|---|---:|---:|---:|---:|---:|")
    for count in (100, 400):
        sample = chooser.sample(words, count)
        report(sample, "off", options.data)
        report(sample, "auto", options.data)
    report(chooser.sample(words, len(words) // 10), "auto", options.data)
    report(words, "auto", options.data)
    if options.large:
        pairs = ["".join(chooser.sample(words, 2)) for _ in range(9 * len(words))]
        report(words + pairs, "auto", options.data)


if __name__ == "__main__":
    main()
