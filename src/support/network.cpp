#include "support/network.h"

#include <arpa/inet.h>

#include <algorithm>
#include <cmath>

#include "support/error.h"
#include "support/text.h"

namespace rumore {

IpAddress parse_ip(const std::string& text) {
    IpAddress address{};
    const std::string full = text.find(':') == std::string::npos ? "::ffff:" + text : text.substr(0, text.find('%'));
    if (inet_pton(AF_INET6, full.c_str(), address.data()) != 1) throw Error("{} is not an IP address", in_quotes(text));
    return address;
}

std::string ip_text(const IpAddress& address) {
    std::array<char, INET6_ADDRSTRLEN> buffer{};
    const std::string text = inet_ntop(AF_INET6, address.data(), buffer.data(), buffer.size());
    return text.starts_with("::ffff:") && text.find('.') != std::string::npos ? text.substr(text.rfind(':') + 1) : text;
}

bool is_loopback(const IpAddress& address) {
    static const AllowList loopback({"::1"});
    return loopback.allows(address);
}

Network Network::parse(const std::string& text) {
    const std::size_t slash = text.find('/');
    const IpAddress address = parse_ip(std::string(trim(text.substr(0, slash))));
    const int most = text.find(':') == std::string::npos ? 32 : 128;
    const double bits = slash == std::string::npos ? most : parse_number(text.substr(slash + 1)).value_or(-1);
    if (!(bits >= 0) || bits > most || bits != std::floor(bits))
        throw Error("{} needs a prefix length from 0 to {}", in_quotes(text), most);
    return {address, 128 - most + static_cast<int>(bits)};
}

bool Network::contains(const IpAddress& other) const {
    for (int byte = 0; byte * 8 < bits; ++byte) {
        if ((address[byte] ^ other[byte]) >> std::max(8 * (byte + 1) - bits, 0) != 0) return false;
    }
    return true;
}

AllowList::AllowList(const std::vector<std::string>& allowed) {
    std::vector<std::string> names = allowed;
    if (names.empty())
        names = {"10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "169.254.0.0/16", "fc00::/7", "fe80::/10"};
    names.insert(names.begin(), {"127.0.0.0/8", "::1"});
    for (const std::string& name : names) networks_.push_back(Network::parse(name));
}

bool AllowList::allows(const IpAddress& address) const {
    return std::ranges::any_of(networks_, [&](const Network& network) { return network.contains(address); });
}

}  // namespace rumore
