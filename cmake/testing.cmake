# The environment of fluxlb's own tests.

# Tests run side by side, so each takes two threads that are neither pinned nor left spinning.
set(fluxlb_test_environment
  OMP_NUM_THREADS=2 OMP_PROC_BIND=false OMP_WAIT_POLICY=passive
  # Open MPI: no daemon for a single process, and mpirun even as root or with few cores.
  OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_mpi_yield_when_idle=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  "FLUXLB_SOURCE_DIR=${PROJECT_SOURCE_DIR}" "FLUXLB_SYSTEMS_DIR=${PROJECT_BINARY_DIR}/systems"
  PYTHONDONTWRITEBYTECODE=1)
if(FLUXLB_HAS_MPI)
  list(APPEND fluxlb_test_environment "FLUXLB_MPIEXEC=${MPIEXEC_EXECUTABLE}")
else()
  list(APPEND fluxlb_test_environment FLUXLB_MPIEXEC=)
endif()

function(fluxlb_share_cores)
  set_property(TEST ${ARGV} APPEND PROPERTY ENVIRONMENT ${fluxlb_test_environment})
endfunction()
