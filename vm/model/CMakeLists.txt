fumlvm_component(model HOT USES fumlvm_support)
