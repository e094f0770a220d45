fumlvm_component(assembly HOT USES fumlvm_program PRIVATE fumlvm_actions)
