#include "session/client.h"

#include "support/log.h"
#include "support/text.h"

namespace rumore {

void Client::refuse(const std::string& address, const std::string& reason) {
    log::warn("{}: {}", printable(address), reason);
    if (surface) remark = printable(reason, 200);
    reply({"/error", {printable(address, 1024), printable(reason, 1000)}});
}

void Client::hint(const std::string& address, const std::string& text) {
    if (surface) remark = printable(text, 200);
    if (ip) reply({"/hint", {printable(address, 1024), printable(text, 1000)}});
}

void Client::reply(Command command) {
    constexpr std::size_t kFullOutbox = 32768;
    if (outbox.empty()) return deliver(command);
    if (outbox.size() < kFullOutbox) outbox.push_back(std::move(command));
}

}  // namespace rumore
