# The unit tests, with the engine's kernels built once more for each vector target. The others are pytest's.
find_package(doctest REQUIRED)
add_compile_options(${RUMORE_PROGRAM_FLAGS})

file(GLOB_RECURSE unit_tests CONFIGURE_DEPENDS unit/*.cpp)
list(FILTER unit_tests EXCLUDE REGEX "unit/core/dsp/maths_test")
add_executable(unit_tests ${unit_tests})
set_source_files_properties(unit/main.cpp unit/trap.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(unit_tests PRIVATE unit ../src)
target_link_libraries(unit_tests PRIVATE rumore_daemon doctest::doctest)

foreach(target IN LISTS simd_targets)
    add_library(maths_test_${target} OBJECT unit/core/dsp/maths_test.cpp)
    target_link_libraries(maths_test_${target} PRIVATE simd_${target} doctest::doctest)
    target_link_libraries(unit_tests PRIVATE $<TARGET_OBJECTS:maths_test_${target}>)
endforeach()
if(RUMORE_SANITIZE)
    target_compile_definitions(unit_tests PRIVATE RUMORE_SANITIZED)
endif()
add_test(NAME unit COMMAND unit_tests)

if(RUMORE_FUZZ)
    foreach(layer support store session osc)
        target_compile_options(rumore_${layer} PRIVATE -fsanitize=fuzzer-no-link)
    endforeach()
    set_property(SOURCE ../src/core/patch/json.cpp ../src/core/patch/patch_file.cpp ../src/core/patch/value_tree.cpp
        ../src/support/text.cpp DIRECTORY ../src APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
    add_executable(fuzz fuzz/fuzz.cpp)
    target_link_libraries(fuzz PRIVATE rumore_cli)
    target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()

foreach(bench worst_buffer load_cost osc_flood)
    add_executable(${bench} EXCLUDE_FROM_ALL bench/${bench}.cpp)
    target_link_libraries(${bench} PRIVATE rumore_osc)
endforeach()

# ALSA loads this as a sound card. Its headers want PIC defined in a plugin.
add_library(fake_card MODULE cards/fake_card.cpp)
target_compile_definitions(fake_card PRIVATE PIC)
target_link_libraries(fake_card PRIVATE PkgConfig::alsa)
set_target_properties(fake_card PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(unit_tests fake_card)
