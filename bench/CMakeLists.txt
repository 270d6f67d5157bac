find_package(benchmark REQUIRED)
file(GLOB bench_sources CONFIGURE_DEPENDS *.cpp)
add_executable(chokesmith_bench ${bench_sources})
target_link_libraries(chokesmith_bench PRIVATE chokesmith_test_helpers benchmark::benchmark)
