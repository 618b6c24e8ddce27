"""Change the computation in one small way at a time, and list the changes that no test notices.

    python -m tests.mutants [--only TEXT] [--again SURVIVORS] > survivors.txt

mutmut makes the changes. Its own runner leaves out constants and decorated functions, such as
properties. So each change is put into a fork of one pytest session instead.
"""

import __future__

import argparse
import collections
import gc
import importlib
import itertools
import os
import resource
import signal
import sys
import tempfile
import time
import types
from pathlib import Path

import libcst as cst
import pytest
from _pytest.runner import runtestprotocol
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

from tests.helpers import ROOT

CORRECTIONS = ("tests/leveling/corrections",)
ADJUSTMENT = ("tests/leveling/adjustment",)
MEASURES = ("tests/leveling/measures",)
# What is changed, and the tests that must notice it.
TARGETS = {
    "leveling/corrections": CORRECTIONS,
    "leveling/corrections/statuses.py": CORRECTIONS + MEASURES,
    "geodesy/sun_and_moon.py": ("tests/geodesy", *CORRECTIONS),
    "leveling/measures": MEASURES,
    "leveling/measures/statistics.py": MEASURES + ADJUSTMENT,
    "leveling/adjustment": ADJUSTMENT,
    "leveling/adjustment/least_squares.py": CORRECTIONS + ADJUSTMENT,
    "leveling/adjustment/variance_factor.py": MEASURES + ADJUSTMENT,
    "estimation": ("tests/estimation", *ADJUSTMENT),
    "leveling/analysis": MEASURES,
    "leveling/analysis/evidence.py": MEASURES + ADJUSTMENT,
}
RUN_AT_IMPORT = {"__init__.py", "catalogue.py"}
# These repeat other changes, or only put None where it raises at once.
LEFT_OUT = {"string.lower", "string.upper", "assignment", "argument.removal", "lambda"}
PAIRS = (
    "back_m fore_m, from_index to_index, from_mark to_mark, start_s end_s, tail head, min max, "
    "minimum maximum, fmin fmax, group_min group_max, any all"
)
OPPOSITE = {a: b for pair in PAIRS.split(",") for a, b in (pair.split(), pair.split()[::-1])}


def changes(node):
    """mutmut's, and three more: the opposite side, no abs(), and a keyword left out."""
    if isinstance(node, cst.SimpleString) and " " in node.value:
        return  # prose
    for kind, name, operator in mutation_operators:
        if isinstance(node, kind) and name not in LEFT_OUT:
            yield from operator(node)
    if isinstance(node, cst.Name) and node.value in OPPOSITE:
        yield node.with_changes(value=OPPOSITE[node.value])
    if isinstance(node, cst.Call):
        if getattr(node.func, "value", "") == "abs":
            yield node.with_changes(func=cst.parse_expression("(lambda x: x)"))
        for arg in node.args:
            if arg.keyword and arg.keyword.value != "strict":
                yield node.with_changes(args=[one for one in node.args if one is not arg])


def below(node):
    """A node and all that may be changed within it."""
    is_guard = isinstance(node, cst.Arg) and node.keyword and node.keyword.value == "strict"
    if not (is_guard or isinstance(node, cst.Annotation | cst.Import | cst.ImportFrom)):
        yield node
        for child in node.children:
            yield from below(child)


def mutants(path):
    """Each change: its name, its function if any, its lines, and the changed statement."""
    wrapper = MetadataWrapper(cst.parse_module(path.read_text("utf-8")))
    places, code = wrapper.resolve(PositionProvider), wrapper.module.code_for_node
    units = [("", one) for one in wrapper.module.body if not isinstance(one, cst.ClassDef)]
    for owner in (one for one in wrapper.module.body if isinstance(one, cst.ClassDef)):
        methods = (one for one in owner.body.body if isinstance(one, cst.FunctionDef))
        units += [(f"{owner.name.value}.", one) for one in methods]
    for owner, unit in units:
        function = owner + unit.name.value if isinstance(unit, cst.FunctionDef) else ""
        unit = unit.with_changes(decorators=()) if function else unit
        old = code(unit)
        for node in below(unit):
            for changed in changes(node):
                new = code(unit.deep_replace(node, changed))
                name = f"{path.relative_to(ROOT / 'ngsfmt')} {function}: {difference(old, new)}"
                yield name, function, range(places[node].start.line, places[node].end.line + 1), new


def difference(old, new):
    """'x = a [[+ -> -]] b', on one line."""

    def shared(a, b):
        return sum(1 for _ in itertools.takewhile(bool, map(str.__eq__, a, b)))

    at = shared(old, new)
    same = shared(old[at:][::-1], new[at:][::-1])
    was, now = (text[at : len(text) - same] for text in (old, new))
    return " ".join(f"{old[:at][-45:]}[[{was} -> {now}]]{old[-same:][:25]}".split())


def apply(module, function, source):
    """Put the changed statement into the running program."""
    made = {}
    exec(
        compile(source, "mutant", "exec", __future__.annotations.compiler_flag), vars(module), made
    )
    for name, new in made.items():
        if function:
            for part in ("__code__", "__defaults__", "__kwdefaults__"):
                setattr(function, part, getattr(new, part))
            continue
        old = getattr(module, name)
        for other in [one for key, one in sys.modules.items() if key.startswith("ngsfmt")]:
            if vars(other).get(name) is old:
                setattr(other, name, new)


class Run:
    """A pytest plugin: one pass to learn which tests reach which lines, then a fork a change."""

    def __init__(self, paths, again):
        self.paths, self.again, self.is_fork = paths, again, False
        self.reach = collections.defaultdict(set)
        self.seconds, self.kills = {}, collections.Counter()

    def learn(self, item):
        """Note a test's time, and each line, function and file ("") that it reaches."""
        files = {str(path) for path in self.paths}

        def trace(frame, *_):
            if (file := frame.f_code.co_filename) in files:
                for key in (frame.f_lineno, frame.f_code.co_qualname, ""):
                    self.reach[file, key].add(item)
                return trace
            return None

        began = time.process_time()
        sys.settrace(trace)
        reports = runtestprotocol(item, log=False)
        sys.settrace(None)
        self.seconds[item] = time.process_time() - began
        if any(report.failed for report in reports):
            pytest.exit(f"{item.nodeid} fails without any change")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if self.is_fork and call.excinfo and call.excinfo.type is not pytest.skip.Exception:
            os._exit(1)

    def killer(self, items, *mutant):
        """The first test that fails, crashes or hangs."""
        with tempfile.TemporaryFile(buffering=0) as begun:
            if not (pid := os.fork()):
                self.is_fork, status = True, 1
                try:
                    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
                    apply(*mutant)
                    for item in items:
                        begun.write(b".")
                        signal.setitimer(signal.ITIMER_PROF, 1 + 3 * self.seconds[item])
                        runtestprotocol(item, log=False)
                    status = 0
                finally:
                    os._exit(status)
            return items[begun.tell() - 1] if os.waitpid(pid, 0)[1] else None

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            pytest.exit("the tests could not be collected")
        # Imported within a test, a module's constants would seem to be reached by that one alone.
        modules = {
            path: importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            for path in self.paths
        }
        for item in session.items:
            self.learn(item)
        functions = {
            (one.__code__.co_filename, one.__code__.co_qualname): one
            for one in gc.get_objects()
            if type(one) is types.FunctionType
        }
        gc.freeze()
        for path, folders in self.paths.items():
            file, counts = str(path), collections.Counter()
            for name, function, lines, source in mutants(path):
                if self.again is not None and name not in self.again:
                    continue
                items = set().union(*(self.reach[file, line] for line in lines))
                items = [
                    one
                    for one in items or self.reach[file, function]
                    if one.nodeid.startswith(folders)
                ]
                # Those that noticed a change nearby go first, then the quick ones.
                items.sort(
                    key=lambda one: (
                        -self.kills[file, function, one],
                        -self.kills[file, one],
                        self.seconds[one],
                    )
                )
                mutant = modules[path], functions[file, function] if function else None, source
                killer = self.killer(items, *mutant) if items else None
                self.kills.update([(file, function, killer), (file, killer)])
                counts[bool(killer)] += 1
                if not killer:
                    print(name, flush=True)
            print(
                f"# {path.relative_to(ROOT)}: {counts[True]} of {counts.total()} killed", flush=True
            )
        return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=[""], help="files whose path has this text")
    parser.add_argument("--again", type=Path, help="try only the survivors of an earlier run")
    options = parser.parse_args()
    paths = {
        path: folders
        for target, folders in TARGETS.items()
        for path in sorted((ROOT / "ngsfmt").glob(target if ".py" in target else f"{target}/*.py"))
        if any(text in path.relative_to(ROOT).as_posix() for text in options.only)
        and path.name not in RUN_AT_IMPORT
    }
    os.environ["NGSFMT_REFERENCE_DATA"] = str(ROOT / "no such folder")
    again = options.again and set(options.again.read_text("utf-8").splitlines())
    folders = sorted({str(ROOT / folder) for some in paths.values() for folder in some})
    quiet = ["-s", "--assert=plain", "-qq", "-p", "no:cacheprovider", "-p", "no:xdist"]
    # That test runs every measure many times, and expects nothing that another does not.
    return pytest.main([*quiet, "-k", "not whole_book", *folders], [Run(paths, again)])


if __name__ == "__main__":
    sys.exit(main())
