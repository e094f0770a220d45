# The recorder watches the token engine, and the token engine enters its traces, so they are one layer.
fumlvm_component(tokens HOT FOLDERS ../tracing USES fumlvm_events fumlvm_interpreter)
# Copying a Value as one vector would stall on the two stores that have just written it.
target_compile_options(fumlvm_tokens PRIVATE -fno-tree-slp-vectorize)
