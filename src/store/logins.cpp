#include "store/logins.h"

#include <crypt.h>
#include <sys/stat.h>

#include <ctime>

#include "core/patch/json.h"
#include "support/log.h"

namespace rumore {
namespace {

Path login_file(const Path& folder) { return folder / "logins.json"; }

/// SHA-512 crypt. A fixed cost keeps a damaged file from holding up the start.
constexpr std::string_view kHashMethod = "$6$rounds=20000$";

/// `setting` is a salt, or an earlier hash.
std::string hash_password(const std::string& password, const char* setting) {
    const auto scratch = std::make_unique<crypt_data>();
    const char* hash = crypt_rn(password.c_str(), setting, scratch.get(), sizeof(crypt_data));
    if (hash == nullptr) throw Error("no hash can be made: {}", system_reason(errno));
    return hash;
}

std::string hash_with_new_salt(const std::string& password) {
    std::array<char, CRYPT_GENSALT_OUTPUT_SIZE> salt{};
    if (crypt_gensalt_rn("$6$", 20000, nullptr, 0, salt.data(), static_cast<int>(salt.size())) == nullptr)
        throw Error("no salt can be made: {}", system_reason(errno));
    return hash_password(password, salt.data());
}

}  // namespace

Logins load_logins(const Path& folder, const std::string& password) {
    if (password.empty() || file_stamp(login_file(folder)) == 0) return {};
    try {
        Json document = parse_json(read_file(login_file(folder)));
        open_document(document);
        const std::string hash = to_text(take(document, "password_hash"));
        if (!hash.starts_with(kHashMethod) || hash_password(password, hash.c_str()) != hash) return {};
        Logins logins;
        const Json heard = to_object(take(document, "last_heard"));
        // A Pi has no clock of its own, and may wake up in the past.
        for (const auto& entry : heard.items())
            logins[parse_ip(entry.key())] =
                std::max(static_cast<double>(std::time(nullptr)) - to_number(entry.value()), 0.0);
        return logins;
    } catch (const Error& error) {
        log::warn("everyone must log in again, since {} cannot be read: {}", login_file(folder).string(), error.what());
        return {};
    }
}

void save_logins(const Path& folder, const std::string& password, const Logins& logins) {
    if (logins.empty()) {
        std::error_code problem;
        std::filesystem::remove(login_file(folder), problem);
        if (problem) throw Error("cannot remove {}: {}", login_file(folder).string(), problem.message());
        return;
    }
    Json document{{"format", 2}, {"password_hash", hash_with_new_salt(password)}};
    for (const auto& [address, idle] : logins)
        document["last_heard"][ip_text(address)] = std::time(nullptr) - static_cast<std::time_t>(idle);
    PendingFile file(login_file(folder));
    fchmod(file.descriptor(), S_IRUSR | S_IWUSR);
    file.write(json_text(document, 2) + '\n');
    file.commit(true);
}

}  // namespace rumore
