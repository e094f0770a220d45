fumlvm_tests(debug fumlvm_cli)

# A terminal needs a process of its own.
add_dependencies(test_tools fumlvm)
target_compile_definitions(test_debug PRIVATE FUMLVM_PROGRAM="$<TARGET_FILE:fumlvm>")
