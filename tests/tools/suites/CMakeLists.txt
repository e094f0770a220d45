fumlvm_tests(suites fumlvm_suites)

set(options_thermometer --plugin $<TARGET_FILE:pt100>)

# One test for each folder of examples, so that one without a suite fails.
file(GLOB examples CONFIGURE_DEPENDS LIST_DIRECTORIES true "${PROJECT_SOURCE_DIR}/activities/*")
foreach(example IN LISTS examples)
  if(IS_DIRECTORY "${example}")
    cmake_path(GET example FILENAME name)
    add_test(NAME activities/${name} COMMAND fumlvm test "${example}" ${options_${name}})
  endif()
endforeach()
