fumlvm_component(quantities USES fumlvm_uncertainty fumlvm_units)
fumlvm_add_folders()
