find_package(Boost REQUIRED)

fumlvm_component(unit_systems FOLDERS aadl qudv USES fumlvm_measurement
                 PRIVATE fumlvm_compile fumlvm_engine fumlvm_foundation fumlvm_xmi Boost::headers)
