fumlvm_component(states HOT USES fumlvm_events fumlvm_interpreter)
