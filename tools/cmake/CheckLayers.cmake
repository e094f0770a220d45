# cmake -DROOT=SOURCE_FOLDER -DRULES=FILE -P CheckLayers.cmake, with the rules that Layers.cmake writes.
cmake_minimum_required(VERSION 3.25)

file(STRINGS ${RULES} rules)
foreach(rule IN LISTS rules)
  separate_arguments(allowed UNIX_COMMAND "${rule}")
  list(GET allowed 0 folder)
  file(GLOB files RELATIVE ${ROOT} ${ROOT}/${folder}/*.cpp ${ROOT}/${folder}/*.h)
  foreach(file IN LISTS files)
    file(STRINGS ${ROOT}/${file} includes REGEX "^#include \"")
    foreach(line IN LISTS includes)
      # A component's installed headers lie in its include/fumlvm.
      string(REGEX REPLACE "^#include \"([^\"]*)/[^/\"]*\".*" "\\1" included "${line}")
      string(REPLACE "/include/fumlvm" "" included "${included}")
      if(NOT included IN_LIST allowed)
        message(SEND_ERROR "${file}: ${folder} may not use ${included}. Move the code to a layer that may, "
                           "or name the component in CMakeLists.txt.")
      endif()
    endforeach()
  endforeach()
endforeach()
