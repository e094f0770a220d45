fumlvm_component(alf_units FOLDERS ../syntax USES fumlvm_native fumlvm_xmi)
