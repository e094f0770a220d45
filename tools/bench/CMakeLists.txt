add_executable(bench_load EXCLUDE_FROM_ALL load.cpp)
fumlvm_configure(bench_load)
target_link_libraries(bench_load PRIVATE fumlvm_xmi fumlvm_native)

add_executable(bench_quantities EXCLUDE_FROM_ALL quantities.cpp)
fumlvm_configure(bench_quantities)
target_link_libraries(bench_quantities PRIVATE fumlvm_measurement)

add_executable(bench_unit_systems EXCLUDE_FROM_ALL unit_systems.cpp)
fumlvm_configure(bench_unit_systems)
target_link_libraries(bench_unit_systems PRIVATE fumlvm_session)

add_executable(bench_check EXCLUDE_FROM_ALL check.cpp)
fumlvm_configure(bench_check)
target_link_libraries(bench_check PRIVATE fumlvm_analysis fumlvm_foundation fumlvm_measurement)

add_executable(bench_suite EXCLUDE_FROM_ALL suite.cpp)
fumlvm_configure(bench_suite)
target_link_libraries(bench_suite PRIVATE fumlvm_cli)
target_compile_definitions(bench_suite PRIVATE FUMLVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_executable(bench_engine EXCLUDE_FROM_ALL engine.cpp workloads.cpp)
fumlvm_configure(bench_engine)
target_link_libraries(bench_engine PRIVATE fumlvm_compile fumlvm_engine fumlvm_foundation)
target_compile_definitions(bench_engine PRIVATE FUMLVM_LUA_WORKLOADS="${CMAKE_CURRENT_SOURCE_DIR}/workloads.lua")

get_directory_property(programs BUILDSYSTEM_TARGETS)
add_custom_target(benchmarks DEPENDS ${programs})
