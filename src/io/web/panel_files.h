// The panel's own files. A browser keeps them, and asks on each visit whether they have changed.
#pragma once

#include <map>

#include "io/web/http.h"

namespace rumore::web {

/// For one thread. A file is compressed the first time that it is asked for.
class PanelFiles {
public:
    /// Nothing if the panel has no such file.
    std::optional<HttpResponse> answer(const std::string& path, const HttpRequest& request);

private:
    struct File {
        std::string plain;
        std::string gzipped;
        std::string tag;
    };

    const File* find(const std::string& path);

    std::map<std::string, File> files_;
};

}  // namespace rumore::web
