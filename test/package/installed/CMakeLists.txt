cmake_minimum_required(VERSION 3.25)
project(heat CXX)
find_package(fluxlb 0.1 REQUIRED)
fluxlb_add_system(heat heat.cpp)
