#pragma once

#include <map>

#include "session/client.h"
#include "support/error.h"

namespace rumore {

/// Commands whose time has not come. Those with the same time keep their order.
class Schedule {
public:
    static constexpr std::size_t kRoom = 65536;

    struct Entry {
        std::shared_ptr<Client> client;
        Command command;
    };

    /// Throws an Error unless all of them would fit.
    void require_room(std::size_t count, std::size_t bytes) const {
        if (entries_.size() + count > kRoom || bytes_ + bytes > kMostBytes)
            throw Error("the limit of {} scheduled messages, or 16 MiB, is reached", kRoom);
    }

    static std::size_t size_of(const Command& command) {
        std::size_t bytes = command.address.size() + command.arguments.size() * sizeof(Argument);
        for (const Argument& argument : command.arguments) {
            if (const auto* text = std::get_if<std::string>(&argument)) bytes += text->size();
            if (const auto* blob = std::get_if<Bytes>(&argument)) bytes += blob->size();
        }
        return bytes;
    }

    void add(double time, Entry entry) {
        bytes_ += size_of(entry.command);
        entries_.emplace(time, std::move(entry));
    }

    [[nodiscard]] bool empty() const { return entries_.empty(); }
    [[nodiscard]] double next_time() const { return entries_.begin()->first; }

    Entry take() {
        Entry entry = std::move(entries_.extract(entries_.begin()).mapped());
        bytes_ -= size_of(entry.command);
        return entry;
    }

    void clear() {
        entries_.clear();
        bytes_ = 0;
    }

private:
    static constexpr std::size_t kMostBytes = std::size_t{16} << 20;

    std::multimap<double, Entry> entries_;
    std::size_t bytes_ = 0;
};

}  // namespace rumore
