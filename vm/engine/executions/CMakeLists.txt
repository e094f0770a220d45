fumlvm_component(executions HOT USES fumlvm_program)
