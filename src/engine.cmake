# The engine library, which links to no I/O library.
pkg_check_modules(hwy REQUIRED IMPORTED_TARGET libhwy)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(fmt REQUIRED)

# GCC would clear each tick of audio with `rep stos`, which takes longer to start than plain stores take to finish.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    add_compile_options(-mstringop-strategy=libcall)
endif()

sources_in(engine_sources core)
list(APPEND engine_sources support/text.cpp)
set(kernel_sources "")
foreach(file IN LISTS engine_sources)
    file(STRINGS ${file} marks REGEX "^RUMORE_KERNEL_BEGIN")
    if(marks)
        list(APPEND kernel_sources ${file})
    endif()
endforeach()
set(file_sources ${engine_sources})
list(FILTER file_sources INCLUDE REGEX "^(core/patch|support)/")
list(REMOVE_ITEM engine_sources ${kernel_sources} ${file_sources})

# Reading and writing patches is outside the sample loop, so it takes the program's flags.
add_library(patch_files OBJECT ${file_sources})
set_target_properties(patch_files PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(patch_files PRIVATE ${RUMORE_PROGRAM_FLAGS})
target_include_directories(patch_files PRIVATE . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(patch_files PRIVATE nlohmann_json::nlohmann_json fmt::fmt-header-only)

add_library(rumore_engine STATIC ${engine_sources} $<TARGET_OBJECTS:patch_files>)
add_library(rumore::engine ALIAS rumore_engine)
set_target_properties(rumore_engine PROPERTIES EXPORT_NAME engine OUTPUT_NAME rumore POSITION_INDEPENDENT_CODE ON)
target_compile_features(rumore_engine PUBLIC cxx_std_20)
target_include_directories(rumore_engine
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
# JSON and fmt are used as headers, so that a program that links the library needs neither.
target_link_libraries(rumore_engine PRIVATE ${hwy_LINK_LIBRARIES}
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:fmt::fmt-header-only>)

# Widest first. NEON is the baseline on arm64, so it needs no check; Highway's own would ask for AES, which a Pi lacks.
if(RUMORE_SIMD_TARGETS)
    set(simd_targets ${RUMORE_SIMD_TARGETS})
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(simd_targets avx512 avx2 sse scalar)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    set(simd_targets neon scalar)
else()
    set(simd_targets scalar)
endif()
set(needs_avx512 HWY_AVX3)
set(needs_avx2 HWY_AVX2)
set(needs_sse HWY_SSE4)

set(entries "")
foreach(target IN LISTS simd_targets)
    add_library(simd_${target} INTERFACE)
    if(target STREQUAL "scalar")
        target_compile_definitions(simd_${target} INTERFACE HWY_COMPILE_ONLY_SCALAR)
    else()
        target_compile_definitions(simd_${target} INTERFACE HWY_COMPILE_ONLY_STATIC)
    endif()
    if(DEFINED needs_${target})
        target_compile_definitions(simd_${target} INTERFACE HWY_BASELINE_TARGETS=${needs_${target}})
    else()
        set(needs_${target} 0)
    endif()
    target_compile_definitions(simd_${target} INTERFACE RUMORE_TARGET=${target})
    target_compile_options(simd_${target} INTERFACE -ffp-contract=fast)
    if(target STREQUAL "neon" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # Highway 1.0's NEON vectors have an empty constructor, and GCC drops the zeros that `{}` writes before it runs.
        target_compile_options(simd_${target} INTERFACE -fno-lifetime-dse)
    endif()
    target_include_directories(simd_${target} INTERFACE . ${PROJECT_SOURCE_DIR}/include)

    add_library(kernels_${target} OBJECT ${kernel_sources})
    target_link_libraries(kernels_${target} PRIVATE simd_${target})
    set_target_properties(kernels_${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 POSITION_INDEPENDENT_CODE ON)
    target_sources(rumore_engine PRIVATE $<TARGET_OBJECTS:kernels_${target}>)
    string(APPEND entries "RUMORE_TARGET_ENTRY(${target}, ${needs_${target}})\n")
endforeach()
file(CONFIGURE OUTPUT simd_targets.inc CONTENT "${entries}")
set(simd_targets ${simd_targets} PARENT_SCOPE)
