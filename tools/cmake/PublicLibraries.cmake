# What other programs may use: fumlvm::plugin, fumlvm::quantities and fumlvm::fumlvm. They look the same
# whether fumlvm is installed or is part of the program's own build.

# The public headers, and those that they include, are copied to one folder that has nothing else.
set(FUMLVM_INCLUDE_DIR ${PROJECT_BINARY_DIR}/include)

function(fumlvm_publish_header header)
  set(public "tools/[a-z]+/include/fumlvm/")
  file(READ ${PROJECT_SOURCE_DIR}/${header} text)
  string(REGEX MATCHALL "#include \"(vm|library)/[^\"]+" includes "${text}")
  string(REGEX REPLACE "#include \"(vm|library)/" "#include \"fumlvm/detail/\\1/" text "${text}")
  string(REGEX REPLACE "#include \"${public}" "#include \"fumlvm/" text "${text}")
  string(REGEX REPLACE "^detail/${public}" "" name detail/${header})
  file(CONFIGURE OUTPUT ${FUMLVM_INCLUDE_DIR}/fumlvm/${name} CONTENT "@text@" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  list(TRANSFORM includes REPLACE "#include \"" "")
  foreach(included IN LISTS includes)
    fumlvm_publish_header(${included})
  endforeach()
endfunction()

file(GLOB headers RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS tools/*/include/fumlvm/*)
foreach(header IN LISTS headers)
  fumlvm_publish_header(${header})
endforeach()

function(fumlvm_publish name)
  set(target fumlvm_public_${name})
  add_library(fumlvm::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(${target} INTERFACE cxx_std_20)
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${FUMLVM_INCLUDE_DIR}>)
endfunction()

# One archive holds the objects of many components, so that their names stay our own affair.
function(fumlvm_publish_archive name file)
  list(TRANSFORM ARGN REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  add_library(fumlvm_public_${name} STATIC ${fumlvm_on_demand} ${objects})
  add_dependencies(fumlvm_public_${name} ${ARGN})
  set_target_properties(fumlvm_public_${name} PROPERTIES OUTPUT_NAME ${file} LINKER_LANGUAGE CXX)
  if(FUMLVM_SANITIZE)
    target_link_options(fumlvm_public_${name} INTERFACE -fsanitize=${FUMLVM_SANITIZE})
  endif()
  fumlvm_publish(${name})
endfunction()

add_library(fumlvm_public_plugin INTERFACE)
fumlvm_publish(plugin)

fumlvm_closure(plain fumlvm_quantities)
fumlvm_publish_archive(quantities fumlvm-quantities ${plain})
target_link_libraries(fumlvm_public_quantities PRIVATE fmt::fmt)

find_package(tinyxml2 REQUIRED)
fumlvm_closure(machine fumlvm_api)
list(REMOVE_ITEM machine ${plain})
fumlvm_publish_archive(fumlvm fumlvm ${machine})
target_link_libraries(fumlvm_public_fumlvm PUBLIC fumlvm::quantities PRIVATE tinyxml2::tinyxml2 ${CMAKE_DL_LIBS})
