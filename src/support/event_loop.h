#pragma once

#include <functional>
#include <memory>

namespace boost::asio {
class io_context;  // NOLINT(readability-identifier-naming)
}

namespace rumore {

/// The control thread's loop. It keeps Asio, which is slow to compile, out of the code that needs no socket.
class EventLoop {
public:
    EventLoop();
    ~EventLoop();
    EventLoop(const EventLoop&) = delete;
    EventLoop& operator=(const EventLoop&) = delete;

    boost::asio::io_context& context();

    /// Sleeps until there is work, until `stop`.
    void run();
    void stop();

    /// Any thread.
    void post(std::function<void()> task);

    /// Calls `ready` whenever the descriptor can be read. The loop closes it in the end.
    void watch(int descriptor, std::function<void()> ready);

    /// There is one timer. It fires once, at the earliest time passed to `wake_at`, in seconds of the steady clock.
    void on_alarm(std::function<void()> ring);
    void wake_at(double time);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace rumore
