"""The code stays in small rooms whose includes run one way, as docs/architecture.md draws them."""

import collections
import graphlib
import os
import pathlib
import re
import unittest

ROOT = pathlib.Path(os.environ["FLUXLB_SOURCE_DIR"])
LAYERS = "dsl", "backends", "apps"
SOURCES = [path.relative_to(ROOT) for layer in LAYERS for path in ROOT.glob(f"{layer}/**/*.[ch]pp")]


def is_in_a_room(path):
    return "detail" in path.parts


def includes():
    """Pairs of a source file and a header of the project that it includes."""
    for path in SOURCES:
        for mark, name in re.findall(r'#include ([<"])(.+)[>"]', (ROOT / path).read_text()):
            if name.startswith("fluxlb/"):
                yield path, pathlib.Path(name.removeprefix("fluxlb/"))
            elif mark == '"':
                yield path, pathlib.Path(os.path.normpath(path.parent / name))


class Rooms(unittest.TestCase):
    def test_no_folder_holds_more_than_30_sources(self):
        for folder, count in collections.Counter(path.parent for path in SOURCES).items():
            self.assertLessEqual(count, 30, folder)

    def test_no_layer_includes_a_higher_one(self):
        for file, header in includes():
            self.assertLessEqual(LAYERS.index(header.parts[0]), LAYERS.index(file.parts[0]), file)

    def test_includes_between_rooms_run_one_way(self):
        graph = collections.defaultdict(dict)
        for file, header in includes():
            if is_in_a_room(file) and is_in_a_room(header) and file.parent != header.parent:
                graph[file.parent][header.parent] = f"{file} includes {header}"
        self.assertGreater(len(graph), 10)
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            cycle = error.args[1]
            self.fail("; ".join(graph[upper][lower] for lower, upper in zip(cycle, cycle[1:])))

    def test_the_manual_names_each_room(self):
        manual = (ROOT / "docs/architecture.md").read_text()
        for room in {path.parent for path in SOURCES if is_in_a_room(path)}:
            self.assertTrue(f"`{room.name}/`" in manual, room)


if __name__ == "__main__":
    unittest.main()
