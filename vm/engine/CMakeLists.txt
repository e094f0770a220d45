fumlvm_component(engine HOT FOLDERS events executions interpreter tokens tracing
                 USES fumlvm_program PRIVATE fumlvm_actions)
# Copying a Value as one vector would stall on the two stores that have just written it.
target_compile_options(fumlvm_engine PRIVATE -fno-tree-slp-vectorize)
# GCC would merge the interpreter's many indirect jumps into a few, which predict worse.
set_source_files_properties(interpreter/interpreter.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:GNU>:-fno-crossjumping;-fno-gcse>")
