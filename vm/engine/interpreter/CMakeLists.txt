fumlvm_component(interpreter HOT USES fumlvm_executions)
# Copying a Value as one vector would stall on the two stores that have just written it. And GCC would merge
# the interpreter's many indirect jumps into a few, which predict worse.
target_compile_options(fumlvm_interpreter PRIVATE -fno-tree-slp-vectorize
                       $<$<CXX_COMPILER_ID:GNU>:-fno-crossjumping> $<$<CXX_COMPILER_ID:GNU>:-fno-gcse>)
