#include "io/osc/codec.h"

#include <fmt/core.h>
#include <lo/lo.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>

#include "core/notes/midi_bytes.h"
#include "support/text.h"

namespace rumore::osc {
namespace {

constexpr int kMaxBundleDepth = 8;

using Message = std::unique_ptr<std::remove_pointer_t<lo_message>, decltype(&lo_message_free)>;

/// It throws nothing, since one packet can hold thousands of bad messages and exceptions are slow.
struct Reader {
    std::span<const std::uint8_t> rest;
    bool cut_short = false;

    std::span<const std::uint8_t> take(std::uint64_t count) {
        cut_short |= count > rest.size();
        if (cut_short) return rest = {};
        const auto taken = rest.first(count);
        rest = rest.subspan(count);
        return taken;
    }

    std::uint64_t number(std::size_t size) {
        std::uint64_t value = 0;
        for (const std::uint8_t byte : take(size)) value = value << 8 | byte;
        return value;
    }

    std::string_view text() {
        const auto length = static_cast<std::size_t>(std::ranges::find(rest, 0) - rest.begin());
        const auto padded = take(length / 4 * 4 + 4);
        return {reinterpret_cast<const char*>(padded.data()), cut_short ? 0 : length};
    }
};

/// liblo reads past the end of a message that is cut short, so the lengths are checked first.
/// Returns the first type that is not understood.
std::optional<char> skip_arguments(Reader& reader, std::string_view types) {
    for (const char type : types) {
        if (std::string_view("ifcm").find(type) != std::string_view::npos) {
            reader.take(4);
        } else if (std::string_view("hdt").find(type) != std::string_view::npos) {
            reader.take(8);
        } else if (type == 's' || type == 'S') {
            reader.text();
        } else if (type == 'b') {
            reader.take((reader.number(4) + 3) / 4 * 4);
        } else if (std::string_view("TFNI").find(type) == std::string_view::npos) {
            return type;
        }
    }
    return std::nullopt;
}

/// An argument may lie at any multiple of four bytes.
template <class Value>
Value read_as(const void* data) {
    Value value{};
    std::memcpy(&value, data, sizeof value);
    return value;
}

void add_argument(char type, const void* value, std::vector<Argument>& arguments) {
    const auto* bytes = static_cast<const std::uint8_t*>(value);
    switch (type) {
    case 'i':
    case 'c': arguments.emplace_back(read_as<std::int32_t>(value)); break;
    case 'h': arguments.emplace_back(static_cast<double>(read_as<std::int64_t>(value))); break;
    case 'f': arguments.emplace_back(double{read_as<float>(value)}); break;
    case 'd': arguments.emplace_back(read_as<double>(value)); break;
    case 'T':
    case 'F': arguments.emplace_back(type == 'T' ? 1 : 0); break;
    case 's':
    case 'S': arguments.emplace_back(std::string(static_cast<const char*>(value))); break;
    case 'b': arguments.emplace_back(Bytes(bytes + 4, bytes + 4 + read_as<std::uint32_t>(value))); break;
    case 'm': {
        // A port number should come first, but some senders start with the status.
        const std::uint8_t* status = bytes[1] < 0x80 && bytes[0] >= 0x80 ? bytes : bytes + 1;
        arguments.emplace_back(Bytes(status, status + 1 + midi::data_length(*status)));
        break;
    }
    default: break;  // nil, impulse and time carry no value for us
    }
}

constexpr std::string_view kCutShort = "the packet is cut short";
constexpr std::string_view kNotOsc = "not an OSC packet: it must begin with / or #bundle";

/// An inner bundle cannot be earlier than the one around it. Tags wrap round in 2036, so their difference decides.
std::uint64_t nested_time_tag(std::uint64_t outer, std::uint64_t inner) {
    if (inner <= kAtOnce) return outer;
    return outer == kAtOnce || static_cast<std::int64_t>(inner - outer) > 0 ? inner : outer;
}

class Decoder {
public:
    void element(std::span<const std::uint8_t> bytes, std::uint64_t time_tag, int depth) {
        if (bytes.empty() || (bytes[0] != '/' && bytes[0] != '#')) return fault("/", kNotOsc);
        return bytes[0] == '/' ? message(bytes, time_tag) : bundle(bytes, time_tag, depth);
    }

    Packet packet;

private:
    void bundle(std::span<const std::uint8_t> bytes, std::uint64_t time_tag, int depth) {
        Reader reader{bytes};
        if (reader.text() != "#bundle") return fault("/", reader.cut_short ? kCutShort : kNotOsc);
        if (depth == kMaxBundleDepth)
            return fault("/", fmt::format("bundles are nested deeper than the limit of {} levels", kMaxBundleDepth));
        time_tag = nested_time_tag(time_tag, reader.number(8));
        Reader sizes = reader;
        while (!sizes.rest.empty()) sizes.take(sizes.number(4));
        if (sizes.cut_short) return fault("/", kCutShort);
        while (!reader.rest.empty()) element(reader.take(reader.number(4)), time_tag, depth + 1);
    }

    void message(std::span<const std::uint8_t> bytes, std::uint64_t time_tag) {
        Reader reader{bytes};
        Command command{std::string(reader.text()), {}};
        if (reader.cut_short) return fault("/", kCutShort);
        if (reader.rest.empty()) return add(std::move(command), time_tag);  // old senders leave the type tags out
        const std::string_view tags = reader.text();
        if (!tags.starts_with(',')) return fault(command.address, reader.cut_short ? kCutShort : "it has no type tags");
        if (const std::optional<char> unknown = skip_arguments(reader, tags.substr(1)))
            return fault(command.address,
                         fmt::format("arguments of type {} are not understood", in_quotes({&*unknown, 1})));
        if (reader.cut_short) return fault(command.address, kCutShort);
        const Message parsed(
            lo_message_deserialise(const_cast<std::uint8_t*>(bytes.data()), bytes.size() - reader.rest.size(), nullptr),
            lo_message_free);
        if (!parsed) return fault(command.address, "the message is malformed");
        lo_arg** values = lo_message_get_argv(parsed.get());
        for (std::size_t index = 1; index < tags.size(); ++index)
            add_argument(tags[index], values[index - 1], command.arguments);
        add(std::move(command), time_tag);
    }

    void add(Command command, std::uint64_t time_tag) {
        std::vector<Batch>& batches = packet.batches;
        if (batches.empty() || batches.back().time_tag != time_tag) batches.push_back({time_tag, {}});
        batches.back().commands.push_back(std::move(command));
    }

    void fault(std::string_view address, std::string_view reason) {
        if (packet.faults++ == 0) packet.first_fault = {std::string(address), std::string(reason)};
    }
};

struct ArgumentWriter {
    lo_message message;

    void operator()(double value) const {
        lo_message_add_float(message,
                             static_cast<float>(std::isfinite(value) ? std::clamp(value, -3e38, 3e38) : value));
    }
    void operator()(std::int32_t value) const { lo_message_add_int32(message, value); }
    void operator()(const std::string& text) const { lo_message_add_string(message, text.c_str()); }
    void operator()(const Bytes& bytes) const {
        if (bytes.empty()) return;
        lo_blob blob = lo_blob_new(static_cast<std::int32_t>(bytes.size()), bytes.data());
        lo_message_add_blob(message, blob);
        lo_blob_free(blob);
    }
};

}  // namespace

Packet decode(std::span<const std::uint8_t> bytes) {
    Decoder decoder;
    decoder.element(bytes, kAtOnce, 0);
    return std::move(decoder.packet);
}

Bytes encode(const Command& command) {
    const Message message(lo_message_new(), lo_message_free);
    for (const Argument& argument : command.arguments) std::visit(ArgumentWriter{message.get()}, argument);
    Bytes bytes(lo_message_length(message.get(), command.address.c_str()));
    lo_message_serialise(message.get(), command.address.c_str(), bytes.data(), nullptr);
    return bytes;
}

}  // namespace rumore::osc
