"""Each mistake gets one message with its place, and ordinary files read alike however saved."""

import unittest

import h5py
import numpy as np
from support.solvers import CAVITY, WAVE, SolverTest

SPHERE = '"sphere", centre = [0.6, 0.5], radius = 0.17'
STATE = 'rho = 1\nu = ["0.05 * sin(3 * y)", 0]'
# What to replace in CAVITY, by what, and the message after "error: case.toml".
MISTAKES = [
    ("[domain]", "[domian]", r":5: domian: unknown key 'domian'; did you mean 'domain'\?"),
    ("mu = 0.02", "nu = 0.02", ":2: parameters.nu: .*the choices are mu, c_s"),
    ("mu = 0.02", 'mu = "c_s / 100"', ":2: parameters.mu: .*in terms of another.*'c_s'"),
    ("mu = 0.02", "mu = 2d-2", ":2: .*written with 'e': 2e-2"),
    ("mu = 0.02", "mu = 2pi", r":2: .*2 \* pi; formulas go in quotes"),
    ("mu = 0.02", "mu = \u22120.02", ":2: .*typeset sign.*write '-'"),
    ("mu = 0.02", "mu = \u03c0", ":2: .*write 'pi'"),
    ("[1.3, 1.1]", "[1,3, 1,1]", ":6: domain.size: .*decimal mark"),
    ("radius = 0.17", "radius = 0,17", ":28: .*decimal mark"),
    ("radius = 0.17", "radius = 0.17, inverted = True", ":28: .*lower case"),
    ("rho = 1\n", 'rho = "min(1, log(x - 0.5))"\n', ":14: initial.rho: .*NaN"),
    ("sin(30 * t)", "sin(30 * T)", ":25: .*unknown name 'T'; the choices are"),
    ('x_min]\ntype = "wall"', 'x_min]\ntype = "no-slip"', ":18: .*the choices are wall, "),
    ("mu = 0.02", "mu = nan", ":2: parameters.mu: .*finite"),
    ("mu = 0.02", "mu = 0,02", ":2: .*decimal mark"),
    ("mu = 0.02", "mu = [1, 2]", ":2: parameters.mu: needs 1 value"),
    ("mu = 0.02", "mu = 0.02\nmu = 1", ":3: .*mu"),
    ("mu = 0.02", "mu = -0.02", ".*(ill-posed|negative)"),
    ("[13, 11]", '[13, "auto"]', r":7: domain.cells: .*zones"),
    ("[13, 11]", "[13]", ":7: domain.cells: needs one number for each axis"),
    ("[13, 11]", "[13.5, 11]", ":7: domain.cells: must be a whole number"),
    ("[13, 11]", "[13e6, 11e6]", r":[5-7]: domain.*needs .*[GTP]i?B"),
    ("end = 0.1", "", ":9: time.end: missing"),
    ("end = 0.1", "end = true", ":10: time.end: expected a number"),
    ("step = 0.005", "step = 0.035", ":11: time.step: "),
    ("step = 0.005", "step = 0.005\ncourant = 0.1", ":12: time.courant: .*not both"),
    ("rho = 1\n", "rho = -1\n", r":1[34]: initial.*rho"),
    ("rho = 1\n", "rh = 1\n", r":14: initial.rh: .*did you mean 'rho'\?"),
    ("rho = 1\n", "\n", r":1\d: initial.*rho"),
    ("rho = 1\n", "rho = 1\np = 0\n", r":1\d: initial"),
    ("rho = 1\n", 'rho = "sqrt(x - 1)"\n', ":14: initial.rho: .*(NaN|not finite|nan)"),
    ("rho = 1\n", "rho = 1 + x\n", ":14: .*formulas and names go in quotes"),
    ("rho = 1\n", 'rho.file = "none.h5"\n', ":14: initial.rho.file: cannot read none.h5"),
    ("rho = 1\n", 'rho.file = "case.toml"\n', ":14: .*neither an HDF5 file nor a .vti"),
    ("rho = 1\n", 'rho.file = "own.h5"\n', r":14: .*\(13, 11\), but the grid needs \(11, 13\)"),
    ("rho = 1\n", 'rho = { file = "own.h5", name = "rh" }\n', r":14: .*did you mean 'rho'\?"),
    (STATE, 'file = "own.h5"', r":14: .*\(rho\) do not fix the state"),
    ("sin(3 * y)", "sin(3 * y", r":15: initial.u.*'\)' is missing"),
    ("sin(30 * t)", "sin(30 * tt)", r":25: boundary.y_max.u.*did you mean 't'\?"),
    ('[boundary.x_max]\ntype = "wall"', "", ":17: boundary.*x_max"),
    ("boundary.x_max", "boundary.z_max", ":19: boundary.z_max: unknown key"),
    ('x_min]\ntype = "wall"', 'x_min]\ntype = "wal"', r":18: .*did you mean 'wall'\?"),
    ("radius = 0.17", "radius = 0.01", ":27: solid.pin.*no cell"),
    ("radius = 0.17", "radius = -1", ":28: solid.pin.shape.radius: must be positive"),
    ('"sphere"', '"spere"', r":28: .*did you mean 'sphere'\?"),
    (SPHERE, '"stl", file = "own.h5"', ":28: .*own.h5 is damaged"),
    (SPHERE, '"formula", distance = "log(x - 1)"', ":28: .*NaN"),
    ("every = 0.035", "every = 0", ":33: output.every: must be positive"),
    ("every = 0.035", "every = 1e-12", ":33: output.every: .*limit"),
    ("every = 0.035", 'fields = ["vortcity"]', r":33: output.fields: .*did you mean 'vorticity'\?"),
    ('"out"', '"own.h5/out"', ":32: output.directory: cannot write"),
    ('field = "u"', 'field = "a\\nb"', r":36: .*'a\?b'"),
    ('field = "u"', 'field = "w"', ":36: output.picture.speed.field: unknown"),
    ("picture.speed", 'picture."a/b"', ":35: .*names files"),
    ("probe.corner", "probe.speed", ":37: .*another output has this name"),
    ("[0.2, 0.9]", "[0.2, 1.9]", ":38: output.probe.corner.at: lies outside"),
    ("[0.2, 0.9]", "[0.6, 0.5]", ":38: output.probe.corner.at: .*inside a solid"),
    ("[output.totals]", "#" * 9000, ":43: a line may have 8192 bytes"),
    ("[output.totals]", "#\n" * 600_000, " is larger than the limit of 1 MiB"),
    ("[output.totals]", "[" + "a." * 4000 + "a]", ":43: .*nest"),
]


class BadInput(SolverTest):
    def test_mistakes_in_a_case(self):
        with h5py.File(self.folder / "own.h5", "w") as file:
            file["rho"] = np.ones((13, 11))
        for old, new, message in MISTAKES:
            with self.subTest(new[:60] or f"no {old}"):
                self.assertIn(old, CAVITY)
                self.write("case.toml", CAVITY.replace(old, new))
                saying = "^error: case.toml" + message
                self.refused("navier_stokes", "run", "case.toml", saying=saying)

    def test_mistakes_on_the_command_line(self):
        self.write("case.toml", WAVE)
        for arguments, message in (
            ("verfy", r"did you mean 'verify'\?"),
            ("case.toml", "did you mean 'run case.toml'"),
            ("run", "case is required"),
            ("run none.toml", "cannot read none.toml"),
            ("run .", "is a directory"),
            ("run case.toml --restrat x", r"did you mean '--restart'\?"),
            ("run case.toml --csv none/last.csv", "does not exist"),
            ("run case.toml --csv case.toml --overwrite", "this run's input"),
            ("run case.toml --set DD=1", r"--set: parameters.DD: .*did you mean 'D'\?"),
            ("run case.toml --set time.ned=1", r"--set: time.ned: .*did you mean 'end'\?"),
            ("verify --set v=1,2,3", "needs 2 values, not 3"),
            ("verify --set precision=float", "use the option --precision"),
            ("verify --set D=0,02", "decimal mark"),
            ("verify --set D", "expected NAME=VALUE"),
            ("verify --set D=", "empty"),
            ("verify --precision half", "double, float"),
            ("verify --scheme bkg", r"did you mean 'bgk'\?"),
            ("verify --resolutions 16,16", "must differ"),
            ("verify --resolutions 16,x", "--resolutions"),
            ("verify --end -1", "must be positive"),
            ("verify --end nan", "must be positive"),
            ("verify --steps 1", "FACTOR,POWER"),
            ("verify --steps 0,2", "steps"),
            ("bench --cells -5", "--cells"),
        ):
            with self.subTest(arguments):
                self.refused("adr", *arguments.split(), saying=message)

    def test_a_case_reads_alike_however_it_is_saved(self):
        text = "# Wärme\n" + WAVE
        self.run_case("adr", text, "--csv", "clean.csv")
        windows = text.replace("\n", "\r\n")
        encodings = "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"
        for saved in (
            *map(windows.encode, encodings),
            ("\ufeff" + text).encode("utf-16-be"),
            text.replace("\n", "\r").rstrip(),
            text.replace(" = ", "\u00a0=\t"),
            text.replace("[1, 0.5]", "[1.0, 5e-1]").replace("[16, 8]", "[16.0, 8.0]"),
        ):
            with self.subTest(saved[:16]):
                self.run_case("adr", saved, "--csv", "saved.csv", "--overwrite")
                self.assertEqual(self.files()["saved.csv"], self.files()["clean.csv"])

    def test_a_name_in_a_code_page_is_not_guessed(self):
        self.write("case.toml", (WAVE + '[output]\ndirectory = "Wärme"').encode("cp1252"))
        self.refused("adr", "run", "case.toml", saying="case.toml:11: .*save the file as UTF-8")


if __name__ == "__main__":
    unittest.main()
