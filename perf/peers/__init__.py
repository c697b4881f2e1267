"""The time to an answer, of fluxlb and of lbmpy."""
