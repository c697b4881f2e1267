"""A small sound wave in a Mach 0.5 stream, against linear theory, in any units."""

import unittest

import numpy as np
from support.solvers import attempt, box, run

GAMMA, MU, STREAM = 1.4, 0.002, 0.5
CONDUCTIVITY = MU * GAMMA / (GAMMA - 1) / 0.72
BASE = np.array([1, STREAM, 1 / GAMMA])  # rho, u and T = p / rho


def downstream_mode():
    """The rate, and the right and left eigenvectors, of the wave exp(2 pi i x) that runs along."""
    k, heat = 2 * np.pi, BASE[2]
    waves = np.array([[STREAM, 1, 0], [heat, STREAM, 1], [0, (GAMMA - 1) * heat, STREAM]])
    diffusion = np.diag([0, 4 / 3 * MU, (GAMMA - 1) * CONDUCTIVITY])
    rates, vectors = np.linalg.eig(-1j * k * waves - k * k * diffusion)
    fastest = np.argmin(rates.imag)
    return rates[fastest], vectors[:, fastest], np.linalg.inv(vectors)[fastest]


RATE, RIGHT, LEFT = downstream_mode()


def wave_case(cells, amplitude, length=1.0, time=1.0, density=1.0):
    speed = length / time
    rho, u, heat = (
        f"{unit!r} * ({float(base)!r} + {float(amplitude * abs(part))!r}"
        f" * cos(2 * pi * x / {length!r} + {float(np.angle(part))!r}))"
        for unit, base, part in zip((density, speed, speed**2), BASE, RIGHT)
    )
    viscosity = density * speed * length
    return {
        "parameters": {"gamma": GAMMA, "mu": MU * viscosity, "K": CONDUCTIVITY * viscosity},
        "domain": box(cells, 1, length=length),
        "time": {"end": time},
        "initial": {"rho": rho, "u": [u, 0], "Temp": heat},
    }


def disturbance(state, speed=1.0, density=1.0):
    values = [state["rho"] / density, state["u_x"] / speed, state["Temp"] / speed**2]
    return np.array(values) - BASE[:, None]


def damping_error(cells, courant, *options):
    amplitude = 1e-6
    case = wave_case(cells, amplitude)
    case["time"]["courant"] = courant
    state = run("navier_stokes_fourier", case, *options)
    left = 2 * np.mean(LEFT @ disturbance(state) * np.exp(-2j * np.pi * state["x"]))
    return abs(np.log(abs(left) / amplitude) / RATE.real - 1)


class SoundWave(unittest.TestCase):
    def test_corrected_damps_at_the_right_rate(self):
        for courant in (0.25, 0.1, 0.03):
            for cells, bound in ((64, 1e-3), (256, 2e-4), (1024, 1e-4)):
                with self.subTest(courant=courant, cells=cells):
                    self.assertLess(damping_error(cells, courant), bound)

    def test_bgk_has_the_error_of_the_prototype(self):
        self.assertAlmostEqual(damping_error(64, 0.03, "--scheme", "bgk"), 1.3e-3, delta=1.3e-4)

    def test_bgk_reports_the_diffusivity_that_steadies_it(self):
        case = wave_case(256, 1e-6)
        case["time"]["courant"] = 0.03
        done, _ = attempt("navier_stokes_fourier", case, "--scheme", "bgk")
        self.assertRegex(done.stdout, r"numerical diffusivity \d")

    def test_bgk_is_refused_where_it_would_blow_up(self):
        case = wave_case(256, 1e-6)
        case["time"]["courant"] = 0.25
        done, _ = attempt("navier_stokes_fourier", case, "--scheme", "bgk")
        self.assertEqual(done.returncode, 2)
        self.assertRegex(done.stderr, r"courant.*at most 0\.\d+")

    def test_units_do_not_change_the_error(self):
        cells, amplitude = 32, 1e-3
        phase = 2j * np.pi * (np.arange(cells) + 0.5) / cells
        exact = (amplitude * RIGHT[:, None] * np.exp(phase + RATE)).real
        errors = {}
        for precision in ("double", "float"):
            for units in ((1.0, 1.0, 1.0), (1e-6, 1e-9, 1e3), (1.496e11, 3e7, 1e-20)):
                length, time, density = units
                case = wave_case(cells, amplitude, *units)
                state = run("navier_stokes_fourier", case, "--precision", precision)
                error = disturbance(state, length / time, density) - exact
                errors[precision, units] = np.linalg.norm(error) / np.linalg.norm(exact)
        expected = errors["double", (1.0, 1.0, 1.0)]
        self.assertLess(expected, 0.05)
        for (precision, units), error in errors.items():
            slack = 1e-6 if precision == "double" else 0.02
            self.assertAlmostEqual(error / expected, 1, delta=slack, msg=(precision, units))


if __name__ == "__main__":
    unittest.main()
