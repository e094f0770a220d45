# Only the header: libedit.h opens the library when there is a terminal.
find_path(LIBEDIT_INCLUDE_DIR histedit.h REQUIRED)

fumlvm_component(debug USES fumlvm_session PRIVATE fumlvm_suites ${CMAKE_DL_LIBS})
target_include_directories(fumlvm_debug SYSTEM PRIVATE ${LIBEDIT_INCLUDE_DIR})
