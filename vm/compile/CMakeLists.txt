# The front ends and the Compiler call each other, as an activity has expressions and an expression calls
# activities. So they are one layer.
fumlvm_component(compile HOT FOLDERS activity machine structure ../languages/expression ../languages/expression/dialects
                 USES fumlvm_program PRIVATE fumlvm_actions fumlvm_assembly)
