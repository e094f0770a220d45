# Each source folder is one target that names what it uses, so the linker enforces the layers.

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

function(fumlvm_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                        # The presets compile a folder as one unit, which takes a third of the time.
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

# fumlvm_component(NAME [FOLDERS folder...] [USES target...] [PRIVATE target...]) builds this folder, and
# those that FOLDERS names, as fumlvm_NAME.
function(fumlvm_component name)
  cmake_parse_arguments(arg "" "" "FOLDERS;USES;PRIVATE" ${ARGN})
  list(TRANSFORM arg_FOLDERS APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp ${patterns})
  add_library(fumlvm_${name} STATIC ${sources})
  fumlvm_configure(fumlvm_${name})
  target_link_libraries(fumlvm_${name} PUBLIC ${arg_USES} PRIVATE ${arg_PRIVATE})
endfunction()

# Adds every folder below this one that has a CMakeLists.txt.
macro(fumlvm_add_folders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endmacro()

# fumlvm_tests(NAME target...) builds this folder's doctest cases as the program test_NAME.
function(fumlvm_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  fumlvm_configure(test_${name})
  target_link_libraries(test_${name} PRIVATE fumlvm_test_support ${ARGN})
  # Test code runs once; optimising it only lengthens the build.
  target_compile_options(test_${name} PRIVATE -O0)
  target_compile_definitions(test_${name} PRIVATE FUMLVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_test(NAME ${name} COMMAND test_${name})
endfunction()
