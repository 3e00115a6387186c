#include "support/event_loop.h"

// clang-format off
#include <utility>  // Boost 1.74 forgets it
// clang-format on
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <cmath>
#include <list>

#include "support/clock.h"

namespace rumore {

namespace asio = boost::asio;

struct EventLoop::State {
    struct Watch {
        asio::posix::stream_descriptor descriptor;
        std::function<void()> ready;

        void wait() {
            descriptor.async_wait(asio::posix::descriptor_base::wait_read, [this](boost::system::error_code cancelled) {
                if (cancelled) return;
                wait();
                ready();
            });
        }
    };

    asio::io_context context{1};
    asio::steady_timer timer{context};
    double alarm = HUGE_VAL;
    std::function<void()> ring;
    std::list<Watch> watches;
};

EventLoop::EventLoop() : state_(std::make_unique<State>()) {}
EventLoop::~EventLoop() = default;

asio::io_context& EventLoop::context() { return state_->context; }
void EventLoop::run() { state_->context.run(); }
void EventLoop::stop() { state_->context.stop(); }

void EventLoop::post(std::function<void()> task) { asio::post(state_->context, std::move(task)); }

void EventLoop::watch(int descriptor, std::function<void()> ready) {
    state_->watches.push_back({{state_->context, descriptor}, std::move(ready)});
    state_->watches.back().wait();
}

void EventLoop::on_alarm(std::function<void()> ring) { state_->ring = std::move(ring); }

void EventLoop::wake_at(double time) {
    if (time >= state_->alarm || time > steady_seconds() + 3600) return;
    state_->alarm = time;
    state_->timer.expires_at(steady_point(time));
    state_->timer.async_wait([state = state_.get()](boost::system::error_code cancelled) {
        if (cancelled) return;
        state->alarm = HUGE_VAL;
        state->ring();
    });
}

}  // namespace rumore
