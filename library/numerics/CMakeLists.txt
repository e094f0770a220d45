find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

fumlvm_component(numerics USES fumlvm_support PRIVATE Boost::headers Eigen3::Eigen)
