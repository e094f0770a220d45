fumlvm_component(runtime HOT USES fumlvm_model)
