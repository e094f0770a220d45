fumlvm_component(foundation HOT USES fumlvm_native)
