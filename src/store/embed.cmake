# Writes OUTPUT, a C++ file that holds each of FILES (relative to ROOT) for store/embedded.h.
set(entries "")
foreach(path IN LISTS FILES)
    if(path MATCHES "\\.flac$")
        file(READ ${ROOT}/${path} contents HEX)
        file(SIZE ${ROOT}/${path} size)
        string(REGEX REPLACE "(..)" "\\\\x\\1" contents "${contents}")
        string(APPEND entries "    {\"${path}\", {\"${contents}\", ${size}}},\n")
        continue()
    endif()
    file(READ ${ROOT}/${path} contents)
    # Without the suffix the compiler counts the characters, and Clang gives up after a million steps.
    string(APPEND entries "    {\"${path}\", R\"embedded(${contents})embedded\"sv},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"store/embedded.h\"
using std::string_view_literals::operator\"\"sv;
static constexpr rumore::EmbeddedFile kFiles[] = {
${entries}};
std::span<const rumore::EmbeddedFile> rumore::embedded_files() { return kFiles; }
")
