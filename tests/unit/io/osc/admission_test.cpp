// Days of logins and guessing, on a clock that the test moves.
#include "io/osc/admission.h"

#include <doctest/doctest.h>

#include "support/log.h"

using namespace rumore;

namespace {

struct AdmissionRig {
    static constexpr double kHour = 3600;

    AdmissionRig() { log::set_level("off"); }
    ~AdmissionRig() { log::set_level("info"); }
    AdmissionRig(const AdmissionRig&) = delete;
    AdmissionRig& operator=(const AdmissionRig&) = delete;

    double now = 1000;
    osc::Admission admission{"secret", [this] { return now; }};
    IpAddress tablet = parse_ip("192.168.1.2");
    IpAddress stranger = parse_ip("192.168.1.3");

    /// How many guesses are looked at in an hour, at ten tries a second.
    int guesses_in_an_hour(bool from_many_addresses) {
        int looked_at = 0;
        for (int attempt = 0; attempt < 36000; ++attempt) {
            now += 0.1;
            IpAddress address = stranger;
            if (from_many_addresses) address = {0xfd, 0, std::uint8_t(attempt >> 8), std::uint8_t(attempt)};
            const auto refusal = admission.log_in(address, "guess");
            looked_at += refusal && refusal->wait == 0 ? 1 : 0;
        }
        return looked_at;
    }
};

}  // namespace

TEST_CASE_FIXTURE(AdmissionRig, "only the whole password lets an address in, and only that address") {
    for (const std::string_view guess : {std::string_view(""), std::string_view("secre"), std::string_view("secrets"),
                                         std::string_view("Secret"), std::string_view("secret\0", 7)}) {
        now += kHour;
        CHECK(admission.log_in(tablet, guess).has_value());
    }
    CHECK(!admission.admits(tablet));
    CHECK(!admission.log_in(tablet, "secret").has_value());
    CHECK(admission.admits(tablet));
    CHECK(!admission.admits(stranger));
    CHECK(admission.admits(parse_ip("127.0.0.2")));
    CHECK(admission.admits(parse_ip("::1")));
}

TEST_CASE_FIXTURE(AdmissionRig, "a login lapses after 24 idle hours, however long it was in use") {
    admission.log_in(tablet, "secret");
    for (int day = 0; day < 3; ++day) {
        now += 23.9 * kHour;
        CHECK(admission.hear(tablet));
    }
    now += 20 * kHour;
    CHECK(admission.take_unsaved() == Logins{{tablet, 20 * kHour}});
    now += 4.1 * kHour;
    CHECK(!admission.hear(tablet));
    CHECK(!admission.admits(tablet));
}

TEST_CASE_FIXTURE(AdmissionRig, "one guesser gets about one try a minute, and keeps nobody out") {
    // Three at once, six more within 63 s, and then one a minute.
    CHECK(guesses_in_an_hour(false) == 67);
    CHECK(!admission.log_in(tablet, "secret").has_value());
    CHECK(admission.log_in(stranger, "secret").has_value());
    CHECK(!admission.admits(stranger));
}

TEST_CASE_FIXTURE(AdmissionRig, "many addresses share one try every two seconds, and those who are in stay in") {
    admission.log_in(tablet, "secret");
    CHECK(guesses_in_an_hour(true) == doctest::Approx(30 + 1800).epsilon(0.001));
    CHECK(!admission.log_in(tablet, "secret").has_value());
}
