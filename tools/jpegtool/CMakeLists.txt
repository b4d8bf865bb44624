find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)

add_subdirectory(files)
add_subdirectory(imageio)
add_subdirectory(huff)

# The HTML report is written as a page, a style sheet and scripts, and compiled in as one string.
function(read_report_part variable name)
  file(READ compare/page/${name} text)
  set(${variable} "${text}" PARENT_SCOPE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS compare/page/${name})
endfunction()
read_report_part(page page.html)
read_report_part(style style.css)
read_report_part(viewer viewer.js)
read_report_part(heat_map heat_map.js)
read_report_part(charts charts.js)
read_report_part(page_script page.js)
string(CONFIGURE "${page}" page @ONLY)
file(CONFIGURE OUTPUT generated/report_page.h @ONLY
     CONTENT "inline constexpr const char* kReportPage = R\"page(@page@)page\";\n")

add_executable(jpegtool
  batch/batch.cpp
  batch/clashes.cpp
  batch/file_job.cpp
  batch/file_record.cpp
  batch/folders.cpp
  batch/interrupt_handler.cpp
  batch/job_list.cpp
  batch/jobs.cpp
  batch/overwriting.cpp
  batch/totals.cpp
  cli/arguments.cpp
  cli/bash_completion.cpp
  cli/command.cpp
  cli/console.cpp
  cli/formatting.cpp
  cli/man_page.cpp
  cli/markdown_page.cpp
  cli/suggest.cpp
  commands/check_command.cpp
  commands/compare_command.cpp
  commands/decode_command.cpp
  commands/encode_command.cpp
  commands/huff_command.cpp
  commands/info_command.cpp
  commands/jpeg_facts.cpp
  commands/main.cpp
  commands/picture_steps.cpp
  commands/rewrite_commands.cpp
  compare/metrics.cpp
  compare/report.cpp
)
target_include_directories(jpegtool PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(jpegtool
  PRIVATE huffjpeg_huff huffjpeg_imageio CLI11::CLI11 nlohmann_json::nlohmann_json)
# Only the metrics spend time worth optimizing. The file that includes CLI11 is slow to compile, and
# so stays out of the unity build.
target_compile_options(jpegtool PRIVATE ${quick_to_compile})
set_source_files_properties(compare/metrics.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON  # g++ 12 would crash
                            COMPILE_OPTIONS $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${MSVC}>>>:-O3>)
set_source_files_properties(cli/command.cpp PROPERTIES UNITY_GROUP cli11)
huffjpeg_precompile(jpegtool <filesystem>)
huffjpeg_precompile(huffjpeg_imageio <filesystem>)

if(HUFFJPEG_INSTALL)
  set_target_properties(jpegtool PROPERTIES INSTALL_RPATH "${tool_rpath}")
  install(TARGETS jpegtool)
endif()

# jpegtool prints its own man page and completion, so a cross build has them only with an emulator.
set(man_page ${PROJECT_BINARY_DIR}/jpegtool.1)
set(completion ${PROJECT_BINARY_DIR}/jpegtool.bash)
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  add_custom_command(TARGET jpegtool POST_BUILD BYPRODUCTS ${man_page} ${completion} VERBATIM
                     COMMAND jpegtool --man-page > ${man_page}
                     COMMAND jpegtool --bash-completion > ${completion})
  if(HUFFJPEG_INSTALL)
    install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${completion} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
            RENAME jpegtool)
  endif()
endif()

huffjpeg_add_test(jpegtool_test THREADS
  SOURCES tests/convert_test.cpp tests/depth_test.cpp tests/fit_test.cpp
          tests/folders_test.cpp tests/info_compare_test.cpp tests/limits_test.cpp tests/check_test.cpp tests/publish_test.cpp
          tests/manual_test.cpp tests/overwrite_test.cpp tests/photos_test.cpp
          tests/usage_test.cpp
  LIBRARIES huffjpeg_imageio huffjpeg_photos nlohmann_json::nlohmann_json)
if(TARGET jpegtool_test)
  add_dependencies(jpegtool_test jpegtool)
  string(REPLACE "," "+" sanitizers "${HUFFJPEG_SANITIZE}")
  target_compile_definitions(jpegtool_test PRIVATE
    HUFFJPEG_JPEGTOOL="$<TARGET_FILE:jpegtool>"
    HUFFJPEG_MAN_PAGE="${man_page}"
    HUFFJPEG_COMPLETION="${completion}"
    HUFFJPEG_SANITIZED=$<BOOL:${sanitizers}>
    HUFFJPEG_CROSS_COMPILED=$<BOOL:${CMAKE_CROSSCOMPILING}>)
endif()
