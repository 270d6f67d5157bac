find_package(Catch2 2.13 REQUIRED)
include(Catch)

# The benchmarks use these helpers too.
add_library(chokesmith_test_helpers STATIC helpers/chokes.cpp helpers/process.cpp)
target_link_libraries(chokesmith_test_helpers PUBLIC chokesmith_library)
target_compile_definitions(chokesmith_test_helpers PRIVATE CHOKESMITH_PROGRAM="$<TARGET_FILE:chokesmith>"
                                                           CHOKESMITH_SOURCE="${CMAKE_SOURCE_DIR}")
add_dependencies(chokesmith_test_helpers chokesmith)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(chokesmith_tests main.cpp ${test_sources})
target_link_libraries(chokesmith_tests PRIVATE chokesmith_test_helpers Catch2::Catch2)
target_compile_options(chokesmith_tests PRIVATE -O0)  # the work is in the library; this halves the build
catch_discover_tests(chokesmith_tests PROPERTIES SKIP_REGULAR_EXPRESSION "skipped:" TIMEOUT 300)
