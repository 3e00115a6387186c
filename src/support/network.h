#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace rumore {

/// An IPv6 address. IPv4 is mapped into it, as ::ffff:a.b.c.d.
using IpAddress = std::array<std::uint8_t, 16>;

/// Throws an Error for anything but a numeric address.
IpAddress parse_ip(const std::string& text);

/// The usual spelling: an IPv4 address has its dots again.
std::string ip_text(const IpAddress& address);

bool is_loopback(const IpAddress& address);

/// The other end of a socket.
struct Peer {
    std::string name;  ///< With its port.
    IpAddress address;
};

struct Network {
    /// An address, or one with a prefix length: "10.0.0.0/8".
    static Network parse(const std::string& text);

    [[nodiscard]] bool contains(const IpAddress& other) const;

    IpAddress address;
    int bits;
};

/// The networks that may connect to the daemon. Loopback is always allowed.
class AllowList {
public:
    /// With no networks, the private and link-local ones.
    explicit AllowList(const std::vector<std::string>& allowed);

    [[nodiscard]] bool allows(const IpAddress& address) const;

private:
    std::vector<Network> networks_;
};

}  // namespace rumore
