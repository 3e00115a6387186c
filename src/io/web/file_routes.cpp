#include "io/web/file_routes.h"

#include <algorithm>

#include "core/patch/json.h"
#include "store/bundle.h"
#include "store/sounds.h"
#include "support/log.h"

namespace rumore::web {
namespace {

constexpr std::string_view kRecordingsFolder = "recordings";
constexpr auto kFolders =
    std::to_array<std::string_view>({"patches", "scenes", "tunings", "sounds", kRecordingsFolder});

std::string media_type(const std::string& file_name) {
    constexpr auto kTypes = std::to_array<std::array<std::string_view, 2>>({{".json", "application/json"},
                                                                            {".zip", "application/zip"},
                                                                            {".scl", "text/plain"},
                                                                            {".kbm", "text/plain"},
                                                                            {".wav", "audio/wav"},
                                                                            {".flac", "audio/flac"},
                                                                            {".ogg", "audio/ogg"},
                                                                            {".mp3", "audio/mpeg"}});
    for (const auto& [ending, type] : kTypes) {
        if (lower_case(file_name).ends_with(ending)) return std::string(type);
    }
    return "application/octet-stream";
}

int status_for(FileRefusal::Cause cause) {
    switch (cause) {
    case FileRefusal::Cause::TooLarge: return 413;
    case FileRefusal::Cause::Exists: return 409;
    case FileRefusal::Cause::NoRoom: return 507;
    case FileRefusal::Cause::Disk: break;
    }
    return 500;
}

/// Removes the first piece of a path, and the slash after it.
std::string take_piece(std::string& path) {
    std::string piece = path.substr(0, path.find('/'));
    path.erase(0, piece.size() + 1);
    return piece;
}

HttpResponse only_allows(std::string_view methods, std::string_view reason) {
    HttpResponse response = text_response(405, reason);
    response.headers = fmt::format("Allow: {}\r\n", methods);
    return response;
}

/// Turns what its steps throw into responses.
class FileTransfer : public Transfer {
public:
    /// `rest` is the decoded path after the route's own name.
    FileTransfer(Library& library, HttpRequest request, std::string rest)
        : library_(library), request_(std::move(request)), rest_(std::move(rest)) {}

    std::optional<HttpResponse> begin() final {
        return guarded([this] { return start(); });
    }

    std::optional<HttpResponse> receive(std::string_view piece, bool last) final {
        return guarded([&] { return take(piece, last); });
    }

    void read(std::string& piece, std::size_t most) final {
        piece.resize(most);
        piece.resize(source_ ? source_->read(offset_, piece.data(), most) : 0);
        offset_ += piece.size();
    }

protected:
    virtual std::optional<HttpResponse> start() = 0;
    virtual std::optional<HttpResponse> take(std::string_view /*piece*/, bool /*last*/) {
        return HttpResponse{500, ""};
    }
    /// Removes its temporary files, so that they are gone by the time that the client is answered.
    virtual void discard() {}

    [[nodiscard]] bool reads() const { return request_.method == "GET" || request_.method == "HEAD"; }

    /// A recording that is still growing is sent as far as it has come.
    HttpResponse stream(SoundBytes bytes, const std::string& file_name, bool in_ranges = true) {
        const std::uint64_t size = bytes.size();
        HttpResponse response{200, "", media_type(file_name), file_name, in_ranges ? "Accept-Ranges: bytes\r\n" : "",
                              size};
        if (const auto range = in_ranges ? parse_range(request_.range, size) : std::nullopt) {
            if (range->count == 0)
                return {416, "", "text/plain", "", fmt::format("Content-Range: bytes */{}\r\n", size)};
            response.status = 206;
            response.headers +=
                fmt::format("Content-Range: bytes {}-{}/{}\r\n", range->first, range->first + range->count - 1, size);
            response.streamed = range->count;
            offset_ = range->first;
        }
        source_ = std::move(bytes);
        return response;
    }

    /// A 404 with the library's own words, which suggest a name.
    [[nodiscard]] std::optional<HttpResponse> not_found(const FilePlace& place) const {
        if (library_.own_file(place.kind, place.name) || Library::factory_file(place.kind, place.name))
            return std::nullopt;
        return text_response(404, library_.missing(place.kind, place.name).what());
    }

    Library& library_;
    HttpRequest request_;
    std::string rest_;

private:
    template <class Step>
    std::optional<HttpResponse> guarded(const Step& step) {
        std::optional<HttpResponse> response;
        try {
            response = step();
        } catch (const FileRefusal& refusal) {
            response = text_response(status_for(refusal.cause), refusal.what());
        } catch (const Error& error) {
            response = text_response(400, error.what());
        } catch (const std::exception& error) {
            response = text_response(500, error.what());
        }
        if (response) discard();
        return response;
    }

    std::optional<SoundBytes> source_;
    std::uint64_t offset_ = 0;
};

/// /files/KIND and /files/KIND/NAME
class FilesRoute final : public FileTransfer {
public:
    using FileTransfer::FileTransfer;

private:
    std::optional<HttpResponse> start() override {
        const std::string folder = take_piece(rest_);
        if (std::ranges::count(kFolders, folder) == 0)
            return text_response(404,
                                 fmt::format("expected /files/KIND/NAME, where KIND is one of {}", listed(kFolders)));
        if (reads()) return rest_.empty() ? list(folder) : download(folder);
        if (folder == kRecordingsFolder) return only_allows("GET, HEAD", "recordings can only be downloaded");
        if (request_.method != "PUT") return only_allows("GET, HEAD, PUT", "only GET and PUT");
        upload_.emplace(library_, FilePlace::of(folder, rest_));
        upload_->spool().expect(request_.length.value_or(0));
        return std::nullopt;
    }

    std::optional<HttpResponse> take(std::string_view piece, bool last) override {
        if (!upload_) return FileTransfer::take(piece, last);
        IncomingFile& file = *upload_;
        file.spool().append(piece);
        if (!last) return std::nullopt;
        file.check();
        const IncomingFile::Rival rival = file.rival(file.place.name);
        const bool replaces = rival == IncomingFile::Rival::Different;
        if (replaces && request_.if_none_match == "*")
            return text_response(412, fmt::format("there is a different {} of this name", file.place.kind.noun));
        file.commit();
        log::info("{} has uploaded {}", ip_text(request_.peer), file.place.path());
        const bool added = rival == IncomingFile::Rival::None;
        ImportReport report{.files = {{file.place, added ? "added" : replaces ? "replaced" : "unchanged"}}};
        report.note_missing(library_, file.sounds());
        return HttpResponse{added ? 201 : 200, report.json()};
    }

    void discard() override { upload_.reset(); }

    /// Where a folder has several kinds of file, the names have their endings.
    [[nodiscard]] HttpResponse list(const std::string& folder) const {
        std::vector<std::string> names;
        if (folder == "sounds") names = list_sounds(library_);
        for (const FileKind& kind : kinds_in(folder)) {
            for (const std::string& name : library_.list(kind))
                names.push_back(kind.extension == ".json" ? name : name + std::string(kind.extension));
        }
        std::ranges::sort(names);
        return {200, json_text(names)};
    }

    HttpResponse download(const std::string& folder) {
        if (folder == "sounds") return download_sound();
        std::vector<FileKind> kinds = kinds_in(folder);
        const auto by_ending = std::ranges::find_if(
            kinds, [&](const FileKind& kind) { return lower_case(rest_).ends_with(kind.extension); });
        if (by_ending != kinds.end()) kinds = {*by_ending};
        for (const FileKind& kind : kinds) {
            const std::string file_name = library_.path_of(kind, rest_).filename();
            if (const auto file = library_.own_file(kind, rest_)) return stream(SoundBytes::open(*file), file_name);
            if (const auto bytes = Library::factory_file(kind, rest_)) return stream(SoundBytes(*bytes), file_name);
        }
        return text_response(404, library_.missing(kinds.front(), rest_).what());
    }

    HttpResponse download_sound() {
        const std::optional<SoundFile> sound = find_sound(library_, rest_);
        if (!sound) return text_response(404, "there is no sound called " + in_quotes(rest_));
        const std::string file_name = Path(sound->origin).filename();
        if (sound->path.empty()) return stream(SoundBytes(sound->factory), file_name + ".flac");
        return stream(SoundBytes::open(sound->path), file_name);
    }

    static std::vector<FileKind> kinds_in(std::string_view folder) {
        std::vector<FileKind> kinds{kPatches, kScenes, kScales, kKeyMaps};
        kinds.insert(kinds.end(), kRecordings.begin(), kRecordings.end());
        std::erase_if(kinds, [&](const FileKind& kind) { return kind.folder != folder; });
        return kinds;
    }

    std::optional<IncomingFile> upload_;
};

/// /export/patches/NAME and /export/scenes/NAME
class ExportRoute final : public FileTransfer {
public:
    using FileTransfer::FileTransfer;

private:
    std::optional<HttpResponse> start() override {
        const std::string folder = take_piece(rest_);
        if (folder != kPatches.folder && folder != kScenes.folder)
            return text_response(404, "expected /export/patches/NAME or /export/scenes/NAME");
        if (!reads()) return only_allows("GET, HEAD", "only GET");
        const FilePlace place = FilePlace::of(folder, rest_);
        if (auto response = not_found(place)) return response;
        // The archive loses its name once it is open, and its room when the download ends.
        const SpoolFile archive(library_.folder(), "archive", kLargestBundle);
        export_bundle(library_, place, archive.path());
        return stream(SoundBytes::open(archive.path()), Path(place.name).filename().string() + ".zip", false);
    }
};

/// /import, or /import/FILE for a file that is not an archive
class ImportRoute final : public FileTransfer {
public:
    using FileTransfer::FileTransfer;

private:
    std::optional<HttpResponse> start() override {
        // Another site's page can POST a form without asking, but cannot PUT.
        if (request_.method != "PUT") return only_allows("PUT", "only PUT");
        const std::string existing = form_field(request_.query(), "existing").value_or("refuse");
        if (existing != "refuse" && existing != "replace" && existing != "keep-both")
            throw Error("'existing' must be refuse, replace or keep-both, not {}", in_quotes(existing));
        if (existing != "refuse") on_conflict_ = existing == "replace" ? OnConflict::Replace : OnConflict::KeepBoth;
        upload_.emplace(library_.folder(), "archive", kLargestBundle);
        upload_->expect(request_.length.value_or(0));
        return std::nullopt;
    }

    std::optional<HttpResponse> take(std::string_view piece, bool last) override {
        if (!upload_) return FileTransfer::take(piece, last);
        upload_->append(piece);
        if (!last) return std::nullopt;
        const ImportReport report = import_bundle(library_, upload_->path(), rest_, on_conflict_);
        log::info("{} has imported {}", ip_text(request_.peer), report.files.back().place.path());
        return HttpResponse{200, report.json()};
    }

    void discard() override { upload_.reset(); }

    std::optional<SpoolFile> upload_;
    OnConflict on_conflict_ = OnConflict::Refuse;
};

}  // namespace

std::shared_ptr<Transfer> file_transfer(Library& library, const HttpRequest& request) {
    std::string rest = percent_decoded(request.path());
    if (!take_piece(rest).empty()) return nullptr;
    const std::string route = take_piece(rest);
    if (route == "files") return std::make_shared<FilesRoute>(library, request, rest);
    if (route == "export") return std::make_shared<ExportRoute>(library, request, rest);
    if (route == "import") return std::make_shared<ImportRoute>(library, request, rest);
    return nullptr;
}

}  // namespace rumore::web
