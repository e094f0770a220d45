find_package(Boost REQUIRED)

fumlvm_component(uncertainty HOT USES fumlvm_support PRIVATE Boost::headers)
