# What users of release 0.1.0 have. It stands for their files, so nothing in these folders is ever
# edited or written anew. test/apps/promises.py runs the cases and goes on from the runs.
#
#   sources/  a program and a listing
#   cases/    case files, and in written.json the files and columns that the release gave for each
#   runs/     for each NAME.toml, the release's output halfway to the end, and in later.h5 the
#             fields that it reached from that checkpoint

add_executable(promised_program sources/hot_pin.cpp)
target_link_libraries(promised_program PRIVATE fluxlb::fluxlb)
add_test(NAME promised_program COMMAND promised_program)

fluxlb_add_system(promised_listing sources/euler_1d.cpp)
fluxlb_share_cores(promised_program promised_listing.convergence)

foreach(target promised_program promised_listing)
  fluxlb_own_target(${target} OPTIMIZE -O1)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endforeach()
