# Compiles the tables in data/limits into the library, so that the program needs no files beside it.
file(GLOB limit_tables CONFIGURE_DEPENDS ${CMAKE_SOURCE_DIR}/data/limits/*.csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${limit_tables})
set(entries "")
foreach(table ${limit_tables})
  get_filename_component(name ${table} NAME_WE)
  file(READ ${table} text)
  string(APPEND entries "{\"${name}\", R\"csv(${text})csv\"},\n")
endforeach()
set(limit_source ${CMAKE_BINARY_DIR}/limit_tables.cpp)
file(CONFIGURE OUTPUT ${limit_source} CONTENT [[
#include "emissions/limit.hpp"
std::map<std::string, std::string> chokesmith::limit_tables() { return {@entries@}; }
]] @ONLY)
