"""What cannot work is refused before anything is installed or compiled."""

import os
import pathlib
import shutil
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(os.environ["FLUXLB_SOURCE_DIR"])


class InScratch(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="fluxlb_")
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def call(self, *command, **environment):
        """The exit code, and all output in one line."""
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        return done.returncode, " ".join((done.stdout + done.stderr).split())


class Kokkos(InScratch):
    def package(self, name, *devices):
        """The prefix of a package that declares its back ends as Kokkos' does."""
        folder = f"{name}/lib/cmake/Kokkos"
        lines = [f"set(Kokkos_DEVICES {';'.join(devices)})"]
        lines += [f"set(Kokkos_ENABLE_{device} ON)" for device in devices]
        self.write(f"{folder}/KokkosConfigCommon.cmake", "\n".join(lines))
        self.write(f"{folder}/KokkosConfigVersion.cmake", "set(PACKAGE_VERSION 4.7.4)\n"
                   "if(NOT PACKAGE_FIND_VERSION)\nset(PACKAGE_VERSION_COMPATIBLE ON)\nendif()")  # fmt: skip
        self.write(f"{folder}/KokkosConfig.cmake", "add_library(Kokkos::kokkos INTERFACE IMPORTED)\n"
                   "include(${CMAKE_CURRENT_LIST_DIR}/KokkosConfigCommon.cmake)")  # fmt: skip
        return self.folder / name

    def configure(self, *options, before=""):
        lines = "cmake_minimum_required(VERSION 3.25)", "project(user NONE)", before
        self.write("CMakeLists.txt", "\n".join([*lines, f'include("{ROOT}/cmake/kokkos.cmake")']))
        shutil.rmtree(self.folder / "build", ignore_errors=True)
        # With these sources at hand, no mistake can start a download.
        sources = self.write("sources/CMakeLists.txt", "").parent
        options += f"-DFETCHCONTENT_SOURCE_DIR_KOKKOS={sources}", "-DKokkos_ENABLE_OPENMP=ON"
        command = "cmake", "-S", self.folder, "-B", self.folder / "build", *options
        return self.call(*command, PATH=os.environ["PATH"])

    def test_other_gpus_are_refused_however_they_come(self):
        for device in "HIP", "SYCL", "OPENMPTARGET", "OPENACC":
            cpu, gpu = self.package("cpu", "OPENMP"), self.package(device, device, "OPENMP")
            for way, (code, output) in {
                "asked for": self.configure(f"-DKokkos_ENABLE_{device}=ON", f"-DKokkos_ROOT={cpu}"),
                "named": self.configure(f"-DKokkos_ROOT={gpu}"),
                "the user's": self.configure(before=f"find_package(Kokkos PATHS {gpu} NO_DEFAULT_PATH)"),
            }.items():
                with self.subTest(way, device=device):
                    self.assertNotEqual(code, 0)
                    self.assertIn(f"no kernel for Kokkos' {device} back end", output)

    def test_a_search_passes_over_them(self):
        gpu, cpu = self.package("gpu", "HIP", "OPENMP"), self.package("cpu", "OPENMP", "SERIAL")
        code, output = self.configure(f"-DCMAKE_PREFIX_PATH={gpu};{cpu}")
        self.assertEqual(code, 0, output)
        self.assertIn(f"using Kokkos 4.7.4 in {cpu}", output)


class Quickstart(InScratch):
    """On a machine whose tools are scripts that log their calls."""

    def start(self, *options, **tools):
        shutil.rmtree(self.folder / "bin", ignore_errors=True)
        shutil.copytree(ROOT / "cmake", self.folder / "cmake", dirs_exist_ok=True)
        log = self.write("log", "")
        tools = {"apt-get": "", "dpkg-query": "", "sudo": '"$@"', **tools}
        for name, script in tools.items():
            self.write(f"bin/{name}", f'#!/bin/sh\necho {name} "$@" >>{log}\n{script}').chmod(0o755)
        for name in "awk", "bash", "dirname", "env", "grep", "nproc", "sed", "sort":
            (self.folder / "bin" / name).symlink_to(shutil.which(name))
        command = "bash", self.folder / "cmake/quickstart.sh", "run", *options
        _, output = self.call(*command, PATH=str(self.folder / "bin"))
        return output, " install " in log.read_text()

    def test_old_tools_stop_it_before_it_installs(self):
        def tools(cmake, gcc):
            return {"cmake": f"echo cmake version {cmake}", "c++": f"echo '#define __GNUC__ {gcc}'"}

        output, installed = self.start(**tools("3.22.1", 11))
        self.assertIn("CMake 3.22.1 is too old; 3.25 or later", output)
        self.assertIn("g++ 11 is too old; 12 or later", output)
        self.assertFalse(installed)
        self.assertFalse(self.start(**tools("4.0.1", 9))[1])
        self.assertTrue(self.start(**tools("3.25.0", 12))[1])
        newer = {**tools("4.0.1", 11), "g++-13": "echo '#define __GNUC__ 13'"}
        self.assertTrue(self.start("-DCMAKE_CXX_COMPILER=g++-13", **newer)[1])

    def test_missing_tools_are_judged_by_what_apt_offers(self):
        def offering(cmake, gcc):
            answer = f'[ "$2" = cmake ] && echo "  Candidate: {cmake}" || echo "  Candidate: {gcc}"'
            return {"apt-cache": f'grep -q " update" {self.folder}/log || exit 0\n{answer}'}

        output, installed = self.start(**offering("3.22.1-1ubuntu1", "4:11.2.0-1ubuntu1"))
        self.assertIn("CMake 3.22.1 is too old", output)
        self.assertIn("g++ 11.2.0 is too old", output)
        self.assertFalse(installed)
        self.assertTrue(self.start(**offering("3.25.1-1", "4:12.2.0-3"))[1])


if __name__ == "__main__":
    unittest.main()
