find_package(Boost 1.74 REQUIRED)
fumlvm_component(actions HOT USES fumlvm_native PRIVATE Boost::headers)
