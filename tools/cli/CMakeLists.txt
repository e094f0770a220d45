find_package(CLI11 REQUIRED)

fumlvm_component(cli USES fumlvm_session fumlvm_report fumlvm_simulation PRIVATE fumlvm_analysis fumlvm_debug fumlvm_suites CLI11::CLI11)
target_compile_definitions(fumlvm_cli PRIVATE FUMLVM_VERSION="${PROJECT_VERSION}")

add_executable(fumlvm main/main.cpp)
fumlvm_configure(fumlvm)
target_link_libraries(fumlvm PRIVATE fumlvm_cli)
set_target_properties(fumlvm PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
