# A component is a static library made of one or more folders. It names the components that it uses, and
# Layers.cmake refuses an include of any other.

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

# How much a target is optimised in a release build. Most of a first build's time goes there, so only what
# a long run, or the check of a large model, spends its time in is HOT. The rest is PLAIN. Test code runs once, and is not optimised at all.
set(fumlvm_flags_HOT)
set(fumlvm_flags_PLAIN $<$<CONFIG:Release>:-O1>)
set(fumlvm_flags_TEST -O0)

# fumlvm_configure(TARGET [HOT|PLAIN|TEST])
function(fumlvm_configure target)
  set(effort PLAIN)
  if(ARGN)
    set(effort ${ARGN})
  endif()
  target_compile_options(${target} PRIVATE ${fumlvm_flags_${effort}})
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                        # The presets compile a component as one unit, which takes a third of the time.
                        UNITY_BUILD_BATCH_SIZE 0
                        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  # Designated initialisers leave members to their defaults on purpose.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         $<$<BOOL:${FUMLVM_WERROR}>:-Werror>)
  # GCC 12 reports overlapping copies inside std::string that cannot happen (its bug 105329).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  # Clang 19 reports that libstdc++ 12's stable_sort calls a deprecated function.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
  if(FUMLVM_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${FUMLVM_SANITIZE} -fno-sanitize-recover=all
                           -fno-omit-frame-pointer)
    target_link_options(${target} PUBLIC -fsanitize=${FUMLVM_SANITIZE})
  endif()
endfunction()

# Lets a target share the precompiled header of all that have its flags. A compiler cache cannot store what
# is compiled with one, and saves more, so the two do not go together.
function(fumlvm_precompile target effort)
  if(CMAKE_CXX_COMPILER_LAUNCHER)
    return()
  endif()
  set(owner fumlvm_precompiled_${effort})
  if(NOT TARGET ${owner})
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
    add_library(${owner} OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/empty.cpp)
    fumlvm_configure(${owner} ${effort})
    target_link_libraries(${owner} PRIVATE fmt::fmt)
    target_precompile_headers(${owner} PRIVATE ${PROJECT_SOURCE_DIR}/tools/cmake/precompiled.h)
  endif()
  # The header is used only where the same macros are defined.
  target_link_libraries(${target} PRIVATE fmt::fmt)
  target_precompile_headers(${target} REUSE_FROM ${owner})
endfunction()

# fumlvm_component(NAME [HOT] [FOLDERS folder...] [USES target...] [PRIVATE target...]) builds this folder,
# and those that FOLDERS names, as fumlvm_NAME.
function(fumlvm_component name)
  cmake_parse_arguments(arg "HOT" "" "FOLDERS;USES;PRIVATE" ${ARGN})
  list(TRANSFORM arg_FOLDERS APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp ${patterns})
  add_library(fumlvm_${name} STATIC ${sources})
  set(effort PLAIN)
  if(arg_HOT)
    set(effort HOT)
  endif()
  fumlvm_configure(fumlvm_${name} ${effort})
  fumlvm_precompile(fumlvm_${name} ${effort})
  target_link_libraries(fumlvm_${name} PUBLIC ${arg_USES} PRIVATE ${arg_PRIVATE})
  set_target_properties(fumlvm_${name} PROPERTIES FUMLVM_FOLDERS ".;${arg_FOLDERS}")
  set_property(GLOBAL APPEND PROPERTY FUMLVM_COMPONENTS fumlvm_${name})
endfunction()

# Gives a component and all of ours that it uses.
function(fumlvm_closure result component)
  set(all)
  set(pending ${component})
  while(pending)
    list(POP_FRONT pending one)
    if(NOT one IN_LIST all)
      list(APPEND all ${one})
      get_target_property(used ${one} LINK_LIBRARIES)
      list(FILTER used INCLUDE REGEX "^fumlvm_")
      list(APPEND pending ${used})
    endif()
  endwhile()
  set(${result} ${all} PARENT_SCOPE)
endfunction()

# Adds every folder below this one that has a CMakeLists.txt.
macro(fumlvm_add_folders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endmacro()

# fumlvm_tests(NAME target... [EXCEPT files]) compiles this folder's doctest cases as test_NAME, and adds them
# to the program of the folder above: test_vm, test_library or test_tools. They are one test, NAME, for ctest,
# but for those in `files`, a doctest filter.
function(fumlvm_tests name)
  cmake_parse_arguments(arg "" "EXCEPT" "" ${ARGN})
  list(TRANSFORM arg_EXCEPT PREPEND --source-file-exclude=)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(test_${name} OBJECT ${sources})
  fumlvm_configure(test_${name} TEST)
  fumlvm_precompile(test_${name} TEST)
  target_link_libraries(test_${name} PRIVATE fumlvm_test_support ${arg_UNPARSED_ARGUMENTS})
  target_compile_definitions(test_${name} PRIVATE FUMLVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH above)
  cmake_path(GET above FILENAME area)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  target_link_libraries(test_${area} PRIVATE test_${name})
  add_test(NAME ${name} COMMAND test_${area} "--source-file=*tests/${area}/${folder}/*" ${arg_EXCEPT})
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endfunction()
