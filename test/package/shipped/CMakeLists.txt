# A shipped system on the installed package, to try another compiler without a second library build.
cmake_minimum_required(VERSION 3.25)
project(shipped CXX)
find_package(fluxlb REQUIRED)
fluxlb_add_system(resistive_mhd ../../../systems/resistive_mhd.cpp)
