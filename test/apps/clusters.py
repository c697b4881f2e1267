"""What a batch system brings: its launcher, its limits and its file systems."""

import os
import resource
import unittest

from support.solvers import CAVITY, SOLVERS, WAVE, SolverTest

from speed import traffic  # isort: skip

MPIEXEC = os.environ.get("FLUXLB_MPIEXEC")


def under(*variables):
    return {"launcher": ["env", *variables]}


class Limits(SolverTest):
    def test_a_run_in_slices_of_wall_time_ends_like_a_whole_one(self):
        self.run_case("navier_stokes", CAVITY, "--output", "whole", "--wall-time", "1-0:00:00")
        again = []
        for slices in range(100):
            process = self.start("navier_stokes", "run", "case.toml", "--json", "--wall-time", "0:0.000001", "--output", "out", *again)
            output, errors = process.communicate(timeout=600)
            if process.returncode == 0:
                break
            self.assertEqual(process.returncode, 1, errors)
            self.assertIn('"wall_time"', output)
            self.assertIn("stopped by --wall-time; go on with --restart out/checkpoint.h5 --output out", errors)
            again = ["--restart", "out/checkpoint.h5"]
        self.assertGreater(slices, 1)
        self.assert_same_results("whole", "out")

    def test_a_wall_time_stops_a_run_without_output(self):
        summary = self.run_case("adr", WAVE, "--set", "time.end=1e9", "--set", "k=0", "--wall-time", "0.005", code=1)
        self.assertEqual((summary["stopped_by"], summary["checkpoint"]), ("wall_time", "case_out/checkpoint.h5"))

    def test_a_bad_wall_time_is_refused(self):
        self.write("case.toml", WAVE)
        for text in "", "0", "-5", "2h", "1:2:3:4", "1:-2", "nan", "5$", "1:":
            with self.subTest(text):
                self.refused("adr", "run", "case.toml", "--wall-time", text, saying="--wall-time")

    def test_a_limit_on_the_address_space_is_met_with_a_refusal(self):
        self.write("case.toml", WAVE.replace("[16, 8]", "[12000, 6000]"))
        _, errors = self.call("adr", "run", "case.toml", code=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))
        self.assertRegex(errors, "domain.cells: the grid needs 2.88 GB")

    def test_checkpoints_need_no_locks(self):
        no_locks = under(f"LD_PRELOAD={SOLVERS.parent / 'test' / 'libno_locks.so'}")
        self.run_case("navier_stokes", CAVITY, "--set", "time.end=0.035", **no_locks)
        self.assertEqual(self.run_case("navier_stokes", CAVITY, "--restart", "out/checkpoint.h5", **no_locks)["steps"], 20)

    def test_a_lone_task_does_not_start_mpi(self):
        broken = "OMPI_MCA_pml=none_such", "SLURM_STEP_ID=0", "SLURM_NTASKS=4"
        for more in "SLURM_STEP_NUM_TASKS=1", "FLUXLB_MPI=0":
            self.assertEqual(self.run_case("adr", WAVE, **under(*broken, more))["stopped_by"], "end")


@unittest.skipUnless(MPIEXEC, "built without MPI")
class Ranks(SolverTest):
    def test_tasks_that_mpi_does_not_join_are_refused(self):
        self.write("case.toml", WAVE)
        _, errors = self.call("adr", "run", "case.toml", code=1, **under("SLURM_STEP_ID=0", "SLURM_STEP_NUM_TASKS=4"))
        self.assertIn("SLURM_STEP_NUM_TASKS says that 4 tasks were started, but MPI joins 1", errors)

    def test_the_ranks_of_a_node_share_its_memory(self):
        self.write("case.toml", WAVE.replace("[16, 8]", "[2000000, 1000000]"))
        _, errors = self.call("adr", "run", "case.toml", code=2, launcher=[MPIEXEC, "-n", "2"])
        self.assertIn("needs 8e+04 GB of memory for 2 ranks on one node", errors)

    def test_ranks_that_cannot_see_the_directory_send_their_cells(self):
        case = CAVITY.replace("[output.totals]\n", "").replace("[output.fluxes]\n", "[output.average]\n")
        self.run_case("navier_stokes", case, "--output", "whole")
        self.write("elsewhere/out/checkpoint.h5.part", "of another run")
        run = "run", self.folder / "case.toml"
        others = [MPIEXEC, "-n", "1", str(SOLVERS / "navier_stokes"), *map(str, run), ":", "-n", "2", "-wdir", str(self.folder / "elsewhere")]
        self.call("navier_stokes", *run, launcher=others)
        self.assert_same_results("whole", "out")
        self.assertEqual(self.files("elsewhere/out"), {"checkpoint.h5.part": b"of another run"})
        self.call("navier_stokes", *run, "--restart", "out/checkpoint.h5")

    def test_a_rank_deals_with_its_own_cells(self):
        small, large = (traffic.costs(SOLVERS, side, 4) for side in (24, 64))
        own = 64**3 // 4 * 8
        for name, cost in large.items():
            with self.subTest(name):
                self.assertEqual(cost["collectives"], small[name]["collectives"])
                self.assertLess(cost["mpi_bytes"], 4 * own if "vorticity" in name else 1e5)
        self.assertLess(large["Checkpoint"]["written"], 1.3 * 32 * own)
        self.assertLess(large["Restart, in place of a start"]["read"], 1.3 * 32 * own)


if __name__ == "__main__":
    unittest.main()
