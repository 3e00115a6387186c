# The program, as one library of all the layers above the engine.
find_package(spdlog REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(rtaudio REQUIRED IMPORTED_TARGET rtaudio)
pkg_check_modules(alsa REQUIRED IMPORTED_TARGET GLOBAL alsa)
pkg_check_modules(rtmidi REQUIRED IMPORTED_TARGET rtmidi)
pkg_check_modules(jack REQUIRED IMPORTED_TARGET jack)
pkg_check_modules(liblo REQUIRED IMPORTED_TARGET liblo)
pkg_check_modules(zlib REQUIRED IMPORTED_TARGET zlib)
pkg_check_modules(crypt REQUIRED IMPORTED_TARGET libcrypt)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(avahi IMPORTED_TARGET avahi-client)
pkg_check_modules(systemd IMPORTED_TARGET libsystemd)

add_compile_options(${RUMORE_PROGRAM_FLAGS})

list(REMOVE_ITEM code support/text.cpp cli/main.cpp)
sources_in(program_sources support store session io daemon cli)
add_library(rumore_program STATIC ${program_sources})
if(NOT RUMORE_ONE_UNIT)
    set_target_properties(rumore_program PROPERTIES UNITY_BUILD_MODE GROUP)
    foreach(file IN LISTS program_sources)
        string(REGEX REPLACE "^(io/)?([a-z]+)/.*" "\\2" layer ${file})
        set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${layer})
    endforeach()
endif()
target_include_directories(rumore_program PUBLIC .)
target_compile_definitions(rumore_program PUBLIC RUMORE_VERSION="${PROJECT_VERSION}")
target_link_libraries(rumore_program PUBLIC
    rumore_engine fmt::fmt spdlog::spdlog Boost::headers Threads::Threads nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS}
    PkgConfig::crypt PkgConfig::libzip PkgConfig::zlib PkgConfig::sndfile PkgConfig::rtaudio PkgConfig::alsa
    PkgConfig::rtmidi PkgConfig::jack PkgConfig::liblo)
# The program defines these in Pulse's place. The linker does not always see that a library needs them.
foreach(call pa_proplist_gets pa_context_get_server_info pa_stream_connect_playback)
    target_link_options(rumore_program INTERFACE LINKER:--export-dynamic-symbol=${call})
endforeach()
foreach(optional avahi systemd)
    if(${optional}_FOUND)
        string(TOUPPER ${optional} name)
        target_compile_definitions(rumore_program PRIVATE RUMORE_${name})
        target_link_libraries(rumore_program PRIVATE PkgConfig::${optional})
    endif()
endforeach()

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/patches/* ${PROJECT_SOURCE_DIR}/config/* panel/*)
list(FILTER embedded INCLUDE REGEX "\\.(json|txt|html|css|js|svg|flac)$|/completion/[a-z]+$")
list(TRANSFORM embedded PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE embedded_paths)
add_custom_command(OUTPUT embedded_files.cpp
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${embedded}" -DOUTPUT=embedded_files.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/store/embed.cmake
    DEPENDS ${embedded_paths} store/embed.cmake VERBATIM)
target_sources(rumore_program PRIVATE embedded_files.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/embedded_files.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(rumore cli/main.cpp)
target_link_libraries(rumore PRIVATE rumore_program)
