# The program, as one library for each layer above the engine.
find_package(nlohmann_json 3.9 REQUIRED)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(rtaudio REQUIRED IMPORTED_TARGET rtaudio)
pkg_check_modules(rtmidi REQUIRED IMPORTED_TARGET rtmidi)
pkg_check_modules(jack REQUIRED IMPORTED_TARGET jack)
pkg_check_modules(liblo REQUIRED IMPORTED_TARGET liblo)
pkg_check_modules(systemd IMPORTED_TARGET libsystemd)

# None of this is in the sample loop, and at -O1 it compiles in half the time.
add_compile_options($<$<CONFIG:Release>:-O1>)

function(add_layer name)
    sources_in(files ${name})
    add_library(rumore_${name} STATIC ${files})
    target_link_libraries(rumore_${name} PUBLIC ${ARGN})
endfunction()

add_layer(support fmt::fmt spdlog::spdlog Boost::headers Threads::Threads)
target_include_directories(rumore_support PUBLIC .)
target_compile_definitions(rumore_support PUBLIC RUMORE_VERSION="${PROJECT_VERSION}")
add_layer(store rumore_support rumore_engine nlohmann_json::nlohmann_json)
add_layer(control rumore_store)
add_layer(audio rumore_control PkgConfig::sndfile PkgConfig::rtaudio ${CMAKE_DL_LIBS})
add_layer(midi rumore_control PkgConfig::rtmidi PkgConfig::jack)
add_layer(osc rumore_control PkgConfig::liblo)

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/patches/* ${PROJECT_SOURCE_DIR}/config/*)
list(FILTER embedded INCLUDE REGEX "\\.(json|txt)$")
list(TRANSFORM embedded PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE embedded_paths)
add_custom_command(OUTPUT embedded_files.cpp
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${embedded}" -DOUTPUT=embedded_files.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/store/embed.cmake
    DEPENDS ${embedded_paths} store/embed.cmake VERBATIM)
target_sources(rumore_store PRIVATE embedded_files.cpp)

sources_in(cli_sources cli)
add_executable(rumore ${cli_sources})
target_link_libraries(rumore PRIVATE rumore_audio rumore_midi rumore_osc)
if(systemd_FOUND)
    target_compile_definitions(rumore PRIVATE RUMORE_SYSTEMD)
    target_link_libraries(rumore PRIVATE PkgConfig::systemd)
endif()
