# A compiler and the libraries, for a machine without root. docs/building.md has the commands.
name: fluxlb
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc
  - gxx >=12
  - cmake >=3.25
  - ninja
  - git
  - cli11
  - eigen
  - fmt
  - gmock
  - gtest
  - hdf5=*=mpi_openmpi*
  - libboost-devel
  - nlohmann_json
  - openmpi
  - sleef
  - tomlplusplus
