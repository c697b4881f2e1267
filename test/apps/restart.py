"""Checkpoints: going on from them, and keeping them and other results safe."""

import resource
import signal
import time
import unittest

import h5py
import numpy as np
from support.solvers import CAVITY, DATA, WAVE, SolverTest

RESTART = "run", "case.toml", "--restart", "out/checkpoint.h5"
ENDLESS = WAVE.replace("end = 0.5", "end = 1e9\nstep = 0.002") + "[parameters]\nk = 0\nD = 1e-6\n"


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline


class Restart(SolverTest):
    def test_20_steps_equal_7_and_13(self):
        for precision in "double", "float":
            with self.subTest(precision):
                case = f'precision = "{precision}"\n{CAVITY}'
                options = "--overwrite", "--csv", "whole/last.csv", "--output", "whole"
                self.assertEqual(self.run_case("navier_stokes", case, *options)["steps"], 20)
                options = "--overwrite", "--set", "time.end=0.035"
                self.assertEqual(self.run_case("navier_stokes", case, *options)["steps"], 7)
                self.call("navier_stokes", *RESTART, "--csv", "out/last.csv")
                self.assert_same_results("whole", "out")

    def test_an_older_checkpoint_rewinds_the_series(self):
        self.run_case("navier_stokes", CAVITY, "--output", "whole")
        self.run_case("navier_stokes", CAVITY, "--set", "time.end=0.035")
        self.write("seven.h5", (self.folder / "out/checkpoint.h5").read_bytes())
        self.call("navier_stokes", *RESTART, "--set", "time.end=0.3")
        self.call("navier_stokes", "run", "case.toml", "--restart", "seven.h5")
        self.assert_same_results("whole", "out")

    def test_changed_parameters_get_a_step_of_their_own(self):
        self.run_case("adr", WAVE + "[parameters]\nk = 0\n", "--output", "out")
        self.call("adr", *RESTART, "--set", "time.end=0.6", "--set", "v=30,0", "--csv", "fast.csv")
        values = np.genfromtxt(self.folder / "fast.csv", delimiter=",", names=True)["c"]
        self.assertLess(np.abs(values - 1).max(), 0.5)

    def test_checkpoints_change_no_result(self):
        self.run_case("adr", WAVE, "--output", "plain")
        options = "--set", "checkpoint.every=0.07", "--set", "checkpoint.minutes=1e-9"
        self.run_case("adr", WAVE, "--output", "saved", *options)
        self.assert_same_results("plain", "saved")

    def assert_goes_on_from(self, checkpoint):
        with h5py.File(self.folder / checkpoint) as file:
            end = "--set", f"time.end={0.002 * (file.attrs['steps'] + 5)}", "--overwrite"
        self.call("adr", "run", "case.toml", "--restart", checkpoint, "--csv", "a.csv", *end)
        self.call("adr", "run", "case.toml", "--csv", "b.csv", *end)
        self.assertEqual(self.files()["a.csv"], self.files()["b.csv"])

    def test_signals_leave_a_checkpoint(self):
        self.write("case.toml", ENDLESS)
        for number, name in (signal.SIGTERM, "checkpoint.h5"), (signal.SIGINT, "checkpoint_2.h5"):
            process = self.start("adr", "run", "case.toml")
            process.stdout.readline()
            process.send_signal(number)
            _, errors = process.communicate(timeout=300)
            self.assertEqual(process.returncode, 1)
            self.assertIn(f"--restart case_out/{name}", errors)
            self.assert_goes_on_from(f"case_out/{name}")

    def test_a_live_runs_directory_is_refused(self):
        self.write("case.toml", ENDLESS + "[output]")
        process = self.start("adr", "run", "case.toml")
        process.stdout.readline()
        self.refused("adr", "run", "case.toml", "--overwrite", saying="another run is writing")
        process.kill()
        process.communicate()

    def test_killed_while_writing(self):
        case = ENDLESS.replace("[16, 8]", "[256, 128]")
        self.write("case.toml", case + "[checkpoint]\nevery = 0.002\n")
        whole = self.folder / "case_out/checkpoint.h5"
        draft = whole.with_suffix(".h5.part")
        process = self.start("adr", "run", "case.toml")

        def stopped_in_a_write():
            wait_for(lambda: process.poll() is not None or whole.exists() and draft.exists())
            self.assertIsNone(process.poll())
            process.send_signal(signal.SIGSTOP)
            time.sleep(0.02)
            return draft.exists() or process.send_signal(signal.SIGCONT)

        wait_for(stopped_in_a_write)
        process.kill()
        process.communicate()
        self.assert_goes_on_from("case_out/checkpoint.h5")
        self.assertFalse(draft.exists())

    def test_a_failed_write_leaves_the_last_checkpoint_whole(self):
        self.run_case("adr", WAVE + '[output]\ndirectory = "out"\nfields = []\n')
        before = self.files()
        size = len(before["out/checkpoint.h5"])
        for limit in 100, size // 2, size - 100:
            _, errors = self.call(
                "adr", *RESTART, "--set", "time.end=1", code=1,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
            )  # fmt: skip
            self.assertEqual(errors, "error: cannot write out/checkpoint.h5: File too large\n")
            self.assertEqual(self.files(), before)

    def test_a_failed_run_keeps_its_last_good_output(self):
        bad_later = 'boundary = { x_min.c = "sqrt(0.25 - t)", x_max.c = 0 }\noutput.every = 0.1\n'
        self.write("case.toml", bad_later + WAVE)
        _, errors = self.call("adr", "run", "case.toml", "--csv", "last.csv", code=1)
        self.assertRegex(errors, r"^error: .*t = 0\.[23]")
        frames = [f"fields_000{k}.vti" for k in range(3)]
        self.assertEqual(set(self.files("case_out")), {"fields.pvd", "run.id", *frames})
        self.assertNotIn("last.csv", self.files())

    def test_another_runs_file_is_refused_by_name(self):
        self.run_case("navier_stokes", CAVITY)
        for change, saying in (
            (["--precision", "float"], "--precision 'double', but this run has 'float'"),
            (["--scheme", "bgk"], "--scheme 'corrected'"),
            (["--set", "domain.cells=26,22"], "13 x 11 cells .* but this run has 26 x 22"),
            (["--set", "domain.origin=0,0.01"], r"from \(0, 0\), but .* from \(0, 0.01\)"),
            (["--set", "solid.pin.shape.radius=0.12"], "other solids"),
            (["--set", "time.end=0.05"], "at t = 0.1 already"),
            (["--set", "output.totals.fields=rho"], "totals.csv has other columns"),
        ):
            with self.subTest(change):
                self.refused("navier_stokes", *RESTART, *change, saying=saying)
        (self.folder / "out/fields.pvd").unlink()
        self.refused("navier_stokes", *RESTART, saying="fields.pvd is missing")
        self.write("case.toml", WAVE)
        self.refused("adr", *RESTART, saying="system 'navier_stokes', but this run has 'adr'")

    def test_a_shorter_step_is_taken_up(self):
        self.run_case("adr", WAVE, "--output", "out", "--set", "time.step=0.02")
        options = "--set", "time.step=0.01", "--set", "time.end=1"
        self.assertEqual(self.run_case("adr", WAVE, *RESTART[2:], *options)["steps"], 25 + 50)

    def test_a_changed_parameter_is_reported(self):
        self.run_case("adr", WAVE, "--output", "out", "--set", "k=2")
        self.assertIn("k is now 1, and was 2", self.call("adr", *RESTART)[1])

    def test_damage_is_found(self):
        self.run_case("adr", WAVE, "--output", "out")
        whole = self.files()["out/checkpoint.h5"]
        with h5py.File(self.folder / "out/checkpoint.h5", "r+") as file:
            data = file["populations"].id.get_chunk_info(0).byte_offset + 99
            file.attrs["version"] = 99
        self.refused("adr", *RESTART, saying="format version 99")
        flipped = [
            whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]
            for at in (20, data, whole.index(b"epoch_time"))
        ]
        for damaged in b"", whole[:-1], whole[:1000], *flipped:
            self.write("out/checkpoint.h5", damaged)
            self.refused("adr", *RESTART, saying="out/checkpoint.h5 is damaged")

    def test_version_1_still_restarts(self):
        case, checkpoint = DATA / "version_1.toml", DATA / "version_1.h5"
        self.call("adr", "run", case, "--restart", checkpoint, "--csv", "last.csv")
        table = self.table("last.csv")
        wave = 0.5 * np.exp(-0.04 * np.pi**2) * np.sin(2 * np.pi * (table["x"] - 0.2))
        np.testing.assert_allclose(table["c"], np.exp(-1) * (1 + wave), atol=3e-3)

    def test_results_are_not_overwritten_unasked(self):
        self.run_case("navier_stokes", CAVITY, "--csv", "last.csv")
        self.run_case("navier_stokes", CAVITY, "--output", "other")
        run = "navier_stokes", "run", "case.toml"
        self.refused(*run, saying="out holds the results of another run; pass --overwrite")
        self.refused(*run, "--restart", "other/checkpoint.h5", saying="another run")
        self.refused(*run, "--output", "new", "--csv", "last.csv", saying="last.csv exists")
        self.refused(*run, "--overwrite", "--set", "initial.rho=-1", saying="rho")

        self.write("out/notes.csv", "mine")
        self.run_case("adr", WAVE, "--output", "out", "--overwrite")
        kept = {"notes.csv", "run.id", "checkpoint.h5", "fields.pvd"}
        self.assertEqual(set(self.files("out")), kept | {"fields_0000.vti", "fields_0001.vti"})


if __name__ == "__main__":
    unittest.main()
