#pragma once

// clang-format off
#include <utility>  // Boost 1.74 forgets it
// clang-format on
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/address.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <boost/asio/socket_base.hpp>

#include "io/osc/server.h"

namespace rumore::osc {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

inline IpAddress mapped(const asio::ip::address& address) {
    return (address.is_v6() ? address.to_v6() : asio::ip::make_address_v6(asio::ip::v4_mapped, address.to_v4()))
        .to_bytes();
}

template <class Socket>
void bind(Socket& socket, const std::string& address, int port, bool reuse) {
    try {
        const typename Socket::endpoint_type endpoint(asio::ip::make_address(address),
                                                      static_cast<std::uint16_t>(port));
        socket.open(endpoint.protocol());
        if (endpoint.address().is_v6()) socket.set_option(asio::ip::v6_only(true));
        socket.set_option(asio::socket_base::reuse_address(reuse));
        socket.bind(endpoint);
        socket.non_blocking(true);
    } catch (const boost::system::system_error& error) {
        throw std::system_error(error.code().value(), std::generic_category());
    }
}

}  // namespace rumore::osc
