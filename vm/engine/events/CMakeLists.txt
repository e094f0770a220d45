fumlvm_component(events HOT USES fumlvm_executions)
# As for the token engine.
target_compile_options(fumlvm_events PRIVATE -fno-tree-slp-vectorize)
