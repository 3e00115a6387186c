# Writes OUTPUT, a C++ file that holds each of FILES (relative to ROOT) for store/embedded.h.
set(entries "")
foreach(path IN LISTS FILES)
    file(READ ${ROOT}/${path} contents)
    string(APPEND entries "    {\"${path}\", R\"embedded(${contents})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"store/embedded.h\"
static constexpr rumore::EmbeddedFile kFiles[] = {
${entries}};
std::span<const rumore::EmbeddedFile> rumore::embedded_files() { return kFiles; }
")
