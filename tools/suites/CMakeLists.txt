find_package(tomlplusplus REQUIRED)

fumlvm_component(suites USES fumlvm_session PRIVATE fumlvm_simulation tomlplusplus::tomlplusplus)
