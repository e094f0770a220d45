fumlvm_add_folders()
