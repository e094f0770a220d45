cmake_minimum_required(VERSION 3.25)
project(fumlvm VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A virtual machine for UML activities and state machines with physical quantities")

option(FUMLVM_TOOLS "Build and install the command line" ${PROJECT_IS_TOP_LEVEL})
option(FUMLVM_TESTS "Build the tests, and with them the command line" ${PROJECT_IS_TOP_LEVEL})
option(FUMLVM_WERROR "Treat compiler warnings as errors" OFF)
option(FUMLVM_FUZZ "Build the libFuzzer targets, with Clang" OFF)
set(FUMLVM_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(tools/cmake/Components.cmake)

find_package(fmt REQUIRED)

if(FUMLVM_TESTS)
  set(FUMLVM_TOOLS ON)
endif()
# Within another project, only what that project links to is built.
if(NOT FUMLVM_TOOLS)
  set(fumlvm_on_demand EXCLUDE_FROM_ALL)
endif()

add_subdirectory(vm ${fumlvm_on_demand})
add_subdirectory(library ${fumlvm_on_demand})
add_subdirectory(tools ${fumlvm_on_demand})

include(tools/cmake/PublicLibraries.cmake)
if(FUMLVM_TOOLS)
  include(tools/cmake/Install.cmake)
endif()

if(FUMLVM_TESTS)
  include(tools/cmake/Layers.cmake)
  enable_testing()
  add_subdirectory(activities/thermometer)
  add_subdirectory(tests)
endif()
