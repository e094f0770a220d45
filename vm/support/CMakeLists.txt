find_package(Boost 1.74 REQUIRED)

fumlvm_component(support USES fmt::fmt PRIVATE Boost::headers)
