# The installed package and its archive. A Kokkos that was built here installs itself alongside.

include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/fluxlb")

foreach(part flags dsl backends apps)
  set_target_properties(fluxlb_${part} PROPERTIES EXPORT_NAME ${part})
  install(TARGETS fluxlb_${part} EXPORT fluxlb)
endforeach()
install(TARGETS fluxlb EXPORT fluxlb)
install(EXPORT fluxlb NAMESPACE fluxlb:: FILE fluxlbTargets.cmake DESTINATION "${package_dir}")

install(DIRECTORY dsl backends apps DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/fluxlb"
  FILES_MATCHING PATTERN *.hpp PATTERN cases EXCLUDE PATTERN fluxlb.hpp EXCLUDE)
install(FILES apps/fluxlb.hpp DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/fluxlb")
install(DIRECTORY apps/cases systems DESTINATION "${CMAKE_INSTALL_DATADIR}/fluxlb"
  PATTERN CMakeLists.txt EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DOCDIR}")

configure_package_config_file(cmake/fluxlbConfig.cmake.in package/fluxlbConfig.cmake
  INSTALL_DESTINATION "${package_dir}" PATH_VARS CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(package/fluxlbConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES
  "${PROJECT_BINARY_DIR}/package/fluxlbConfig.cmake"
  "${PROJECT_BINARY_DIR}/package/fluxlbConfigVersion.cmake"
  cmake/add_system.cmake
  DESTINATION "${package_dir}")

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_VENDOR "The fluxlb developers")
  set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "^${PROJECT_SOURCE_DIR}/(build[^/]*|out)/")
  include(CPack)
endif()
