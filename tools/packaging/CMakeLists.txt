# What `cmake --install` installs, and the packages that CPack makes of it.
include(CMakePackageConfigHelpers)

# A C program is linked without the C++ runtime, which the static library needs.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER cxx_runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
list(REMOVE_DUPLICATES cxx_runtime)
list(JOIN cxx_runtime " -l" cxx_runtime_flags)

get_target_property(library_type huffjpeg TYPE)
if(library_type STREQUAL "STATIC_LIBRARY")
  foreach(library IN LISTS cxx_runtime)
    target_link_libraries(huffjpeg INTERFACE $<$<LINK_LANGUAGE:C>:${library}>)
  endforeach()
  set(lcms_links "lcms2\nLibs: -L\${libdir} -lhuffjpeg")
  if(TARGET ${lcms})
    install(TARGETS ${lcms} EXPORT huffjpeg-targets)
    set(lcms_links "\nLibs: -L\${libdir} -lhuffjpeg -l${lcms}")
  endif()
  set(pkg_config_links "Requires: libhwy ${lcms_links} -l${cxx_runtime_flags} -pthread")
else()
  set(pkg_config_links "Libs: -L\${libdir} -lhuffjpeg")
endif()

install(TARGETS huffjpeg EXPORT huffjpeg-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
foreach(folder IN LISTS public_includes)
  install(DIRECTORY ${folder}/ TYPE INCLUDE)
endforeach()
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/huffjpeg)
configure_file(huffjpeg-config.cmake.in huffjpeg-config.cmake @ONLY)
write_basic_package_version_file(huffjpeg-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT huffjpeg-targets NAMESPACE huffjpeg:: DESTINATION ${config_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/huffjpeg-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/huffjpeg-config-version.cmake
        DESTINATION ${config_folder})

# Paths are relative, so that an installed tree can be moved.
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(huffjpeg.pc.in huffjpeg.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/huffjpeg.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The huffjpeg authors")
  set(CPACK_PACKAGE_DESCRIPTION "The huffjpeg library, its headers, and the commands jpegtool and jpegconform.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libheif1, libtiff6, libwebpdemux2")  # opened when needed
  if(library_type STREQUAL "STATIC_LIBRARY")
    string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", libhwy-dev, liblcms2-dev")
  endif()
  include(CPack)
endif()
