fumlvm_component(states HOT USES fumlvm_events fumlvm_interpreter)
# As for the token engine.
target_compile_options(fumlvm_states PRIVATE -fno-tree-slp-vectorize)
