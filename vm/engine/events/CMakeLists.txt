fumlvm_component(events HOT USES fumlvm_executions)
