find_package(nlohmann_json REQUIRED)

fumlvm_tests(cli fumlvm_cli nlohmann_json::nlohmann_json)

add_dependencies(test_cli pt100)
set_source_files_properties(plugin_test.cpp PROPERTIES COMPILE_DEFINITIONS
                            "PT100=\"$<TARGET_FILE:pt100>\";BROKEN=\"${CMAKE_CURRENT_BINARY_DIR}/lib\"")
foreach(reason foreign future failing malformed)
  add_library(${reason} MODULE plugins/broken.cpp)
  target_link_libraries(${reason} PRIVATE fumlvm::plugin)
  target_compile_definitions(${reason} PRIVATE BROKEN_${reason})
  add_dependencies(test_cli ${reason})
endforeach()

# It takes longest, so it starts first.
set_tests_properties(cli PROPERTIES COST 1000)
if(FUMLVM_SANITIZE STREQUAL thread)
  add_test(NAME cli/threaded COMMAND test_tools
           "--source-file=*cli/simulation*,*cli/*sweep*,*cli/suites*,*cli/scenarios*,*cli/plugin*,*cli/driv*")
  set_tests_properties(cli/threaded PROPERTIES LABELS threads FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endif()
