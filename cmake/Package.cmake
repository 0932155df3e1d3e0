# The install tree, the CMake package and the .deb. Nothing in them holds an absolute path, so they can be moved.
include(CMakePackageConfigHelpers)

set_target_properties(jetflow_program PROPERTIES EXPORT_NAME program)
install(TARGETS jetflow jetflow_program EXPORT jetflowTargets RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(DIRECTORY framework/include/ stages/include/ DESTINATION include)
install(DIRECTORY pipelines plugins/template plugins/examples DESTINATION share/jetflow)
install(FILES README.md LICENSE DESTINATION share/doc/jetflow)
install(DIRECTORY docs DESTINATION share/doc/jetflow)

write_basic_package_version_file(jetflowConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT jetflowTargets NAMESPACE jetflow:: DESTINATION lib/cmake/jetflow)
install(FILES cmake/jetflowConfig.cmake cmake/JetflowPlugin.cmake ${PROJECT_BINARY_DIR}/jetflowConfigVersion.cmake
        DESTINATION lib/cmake/jetflow)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The jetflow maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libeigen3-dev)  # The public headers include it.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, openmpi-bin")
  include(CPack)
endif()
