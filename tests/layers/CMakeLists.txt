# The check of the layers, on a tree in which the lower of two folders includes the higher.
set(tree ${CMAKE_CURRENT_BINARY_DIR}/tree)
file(WRITE ${tree}/low/low.h "#include \"high/high.h\"\n")
file(WRITE ${tree}/high/high.h "#include \"low/low.h\"\n")
file(WRITE ${tree}/layers.txt "low low\nhigh high low\n")

add_test(NAME layers COMMAND ${CMAKE_COMMAND} -DROOT=${tree} -DRULES=${tree}/layers.txt
                             -P ${PROJECT_SOURCE_DIR}/tools/cmake/CheckLayers.cmake)
set_tests_properties(layers PROPERTIES PASS_REGULAR_EXPRESSION "Error.*low/low.h: low may not use high"
                                       FAIL_REGULAR_EXPRESSION "high may not")
