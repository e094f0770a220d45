# Fails the build where a file includes a header of a component that its own does not use.

get_property(components GLOBAL PROPERTY FUMLVM_COMPONENTS)
foreach(component IN LISTS components)
  get_target_property(home ${component} SOURCE_DIR)
  get_target_property(folders ${component} FUMLVM_FOLDERS)
  foreach(folder IN LISTS folders)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${home}/${folder})
    list(APPEND folders_of_${component} ${folder})
  endforeach()
endforeach()

# A line for each folder: its name, then the folders that it may include.
set(rules)
set(checked)
foreach(component IN LISTS components)
  fumlvm_closure(used ${component})
  set(allowed)
  foreach(one IN LISTS used)
    list(APPEND allowed ${folders_of_${one}})
  endforeach()
  list(JOIN allowed " " allowed)
  foreach(folder IN LISTS folders_of_${component})
    string(APPEND rules "${folder} ${allowed}\n")
    file(GLOB files ${PROJECT_SOURCE_DIR}/${folder}/*.cpp ${PROJECT_SOURCE_DIR}/${folder}/*.h)
    list(APPEND checked ${files})
  endforeach()
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/layers.txt CONTENT "${rules}")

set(check ${CMAKE_CURRENT_LIST_DIR}/CheckLayers.cmake)
add_custom_command(OUTPUT layers.checked DEPENDS ${checked} ${check} ${PROJECT_BINARY_DIR}/layers.txt
                   COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DRULES=layers.txt -P ${check}
                   COMMAND ${CMAKE_COMMAND} -E touch layers.checked COMMENT "Checking the layers")
add_custom_target(layers ALL DEPENDS layers.checked)
