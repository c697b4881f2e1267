"""The parts of the convergence study."""
