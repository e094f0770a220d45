fumlvm_component(analysis USES fumlvm_compile)
