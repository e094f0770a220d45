fumlvm_tests(alf fumlvm_alf fumlvm_xmi)
