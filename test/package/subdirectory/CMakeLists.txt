cmake_minimum_required(VERSION 3.25)
project(heat CXX)
add_subdirectory(${FLUXLB_CHECKOUT} _deps/fluxlb-build)
fluxlb_add_system(heat heat.cpp)
