find_package(doctest REQUIRED)
find_package(rapidcheck REQUIRED)

# Linking is slow, so all the folders of an area share one program.
foreach(area vm library tools)
  add_executable(test_${area})
  fumlvm_configure(test_${area} TEST)
endforeach()

fumlvm_add_folders()
