cmake_minimum_required(VERSION 3.25)
project(heat CXX)
find_package(fluxlb REQUIRED)
fluxlb_add_system(heat heat.cpp)
