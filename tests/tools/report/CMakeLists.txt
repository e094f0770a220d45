find_package(nlohmann_json REQUIRED)

fumlvm_tests(report fumlvm_cli nlohmann_json::nlohmann_json)
