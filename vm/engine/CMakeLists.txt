fumlvm_add_folders()

fumlvm_component(engine HOT USES fumlvm_executions PRIVATE fumlvm_tokens fumlvm_states)
