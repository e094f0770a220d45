fumlvm_component(session USES fumlvm_engine fumlvm_compile fumlvm_xmi fumlvm_unit_systems
                 PRIVATE fumlvm_analysis fumlvm_foundation fumlvm_alf fumlvm_plugin_host)
