find_package(nlohmann_json REQUIRED)

set(threaded "*cli/simulation*,*cli/*sweep*,*cli/suites*,*cli/scenarios*,*cli/plugin*,*cli/driven*")
fumlvm_tests(cli fumlvm_cli nlohmann_json::nlohmann_json EXCEPT ${threaded})

add_dependencies(test_tools pt100)
set_source_files_properties(plugin_test.cpp PROPERTIES COMPILE_DEFINITIONS
                            "PT100=\"$<TARGET_FILE:pt100>\";BROKEN=\"${CMAKE_CURRENT_BINARY_DIR}/lib\"")
foreach(reason foreign future failing malformed)
  add_library(${reason} MODULE plugins/broken.cpp)
  target_link_libraries(${reason} PRIVATE fumlvm::plugin)
  target_compile_definitions(${reason} PRIVATE BROKEN_${reason})
  add_dependencies(test_tools ${reason})
endforeach()

# Under a sanitizer they take minutes, so they run as two halves, which start first.
add_test(NAME cli/threaded COMMAND test_tools "--source-file=${threaded}")
set_tests_properties(cli/threaded PROPERTIES LABELS threads FAIL_REGULAR_EXPRESSION "test cases: +0 ")
set_tests_properties(cli cli/threaded PROPERTIES COST 1000)

add_test(NAME cli/signals COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/signals" $<TARGET_FILE:fumlvm>)
set_tests_properties(cli/signals PROPERTIES LABELS release-only)
