fumlvm_tests(simulation fumlvm_simulation)

set_tests_properties(simulation PROPERTIES LABELS threads)
