fumlvm_component(session USES fumlvm_engine fumlvm_compile fumlvm_xmi fumlvm_unit_systems fumlvm_parametrics
                 PRIVATE fumlvm_analysis fumlvm_assembly fumlvm_foundation fumlvm_alf fumlvm_alf_bodies fumlvm_plugin_host)
