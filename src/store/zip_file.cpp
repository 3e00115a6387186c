#include "store/zip_file.h"

#include <sys/stat.h>
#include <zip.h>

#include <algorithm>
#include <fstream>

#include "support/error.h"

namespace rumore {
namespace {

using ZipHandle = std::unique_ptr<zip, void (*)(zip*)>;

ZipHandle open_zip(const Path& path, int flags) {
    int code = 0;
    ZipHandle archive(zip_open(path.c_str(), flags, &code), zip_discard);
    if (archive) return archive;
    zip_error_t error;
    zip_error_init_with_code(&error, code);
    const std::string reason = zip_error_strerror(&error);
    zip_error_fini(&error);
    throw Error("{}", code == ZIP_ER_NOZIP ? "the ZIP archive is damaged or cut short" : reason);
}

void add_to_zip(zip* archive, const ZipItem& item) {
    zip_source_t* const source = item.file.empty() ? zip_source_buffer(archive, item.bytes.data(), item.bytes.size(), 0)
                                                   : zip_source_file(archive, item.file.c_str(), 0, -1);
    const zip_int64_t added =
        source == nullptr ? -1 : zip_file_add(archive, item.name.c_str(), source, ZIP_FL_ENC_GUESS);
    if (added < 0) {
        zip_source_free(source);
        throw Error("{}: {}", item.name, zip_strerror(archive));
    }
    const auto index = static_cast<zip_uint64_t>(added);
    zip_set_file_compression(archive, index, item.compressed ? ZIP_CM_DEFLATE : ZIP_CM_STORE, 0);
    constexpr zip_uint32_t kPlainFile = S_IFREG | 0644;
    zip_file_set_external_attributes(archive, index, 0, ZIP_OPSYS_UNIX, kPlainFile << 16);
}

}  // namespace

void write_zip(const Path& path, const std::vector<ZipItem>& items) {
    within("cannot write " + path.string(), [&] {
        ZipHandle archive = open_zip(path, ZIP_CREATE | ZIP_TRUNCATE);
        for (const ZipItem& item : items) add_to_zip(archive.get(), item);
        if (zip_close(archive.get()) != 0) throw Error("{}", zip_strerror(archive.get()));
        std::ignore = archive.release();  // closing has freed it
    });
}

bool ZipReader::is_zip(const Path& path) {
    std::ifstream file(path, std::ios::binary);
    return file.get() == 'P' && file.get() == 'K' && file.get() < ' ';
}

ZipReader::ZipReader(const Path& path) : archive_(open_zip(path, ZIP_RDONLY)) {}

std::uint64_t ZipReader::count() const { return static_cast<std::uint64_t>(zip_get_num_entries(archive_.get(), 0)); }

ZipReader::Entry ZipReader::entry(std::uint64_t index) const {
    zip_stat_t facts;
    if (zip_stat_index(archive_.get(), index, 0, &facts) != 0) throw Error("{}", zip_strerror(archive_.get()));
    Entry found{facts.name, facts.size};
    std::ranges::replace(found.name, '\\', '/');  // as PowerShell writes them
    return found;
}

void ZipReader::read(std::uint64_t index, const std::function<void(std::string_view)>& take) const {
    const auto close = [](zip_file_t* file) { zip_fclose(file); };
    const std::unique_ptr<zip_file_t, decltype(close)> file(zip_fopen_index(archive_.get(), index, 0));
    if (!file) throw Error("{}", zip_strerror(archive_.get()));
    std::array<char, 32768> piece{};
    for (std::uint64_t left = entry(index).size;;) {
        const zip_int64_t count = zip_fread(file.get(), piece.data(), piece.size());
        if (count < 0) throw Error("it is damaged: {}", zip_file_strerror(file.get()));
        if (count == 0) return;
        const auto size = static_cast<std::size_t>(count);
        if (size > left) throw Error("it is larger than the archive says");
        left -= size;
        take({piece.data(), size});
    }
}

}  // namespace rumore
