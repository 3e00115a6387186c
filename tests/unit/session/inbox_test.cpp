#include "session/inbox.h"

#include <doctest/doctest.h>

using namespace rumore;

namespace {

struct InboxRig {
    /// A message for these lanes that notes its letter when it runs.
    void post(char letter, Reach::Lanes lanes, Reach::Kind kind = Reach::Kind::Changes) {
        inbox.submit({lanes, lanes, kind}, [this, letter](Reach::Lanes) { ran += letter; });
    }

    /// A message that starts a job, as a load does.
    void post_job(char letter, Reach::Lanes lanes) {
        inbox.submit({lanes, lanes}, [this, letter, lanes](Reach::Lanes) {
            ran += letter;
            jobs.push_back(inbox.hold(lanes));
        });
    }

    Inbox inbox;
    std::string ran;
    std::vector<Inbox::Hold> jobs;
};

}  // namespace

TEST_CASE_FIXTURE(InboxRig, "a job holds back its own lane, in order, and no other") {
    post_job('L', Reach::lane(0));
    post('a', Reach::lane(0));
    post('x', Reach::lane(1));
    post_job('M', Reach::lane(0));
    post('b', Reach::lane(0));
    CHECK(ran == "Lx");
    inbox.release(jobs[0]);
    CHECK(ran == "LxaM");
    inbox.release(jobs[1]);
    CHECK(ran == "LxaMb");
    CHECK(inbox.empty());
}

TEST_CASE_FIXTURE(InboxRig, "a note passes a save that is waiting, and an edit does not") {
    post_job('L', Reach::lane(0));
    post('S', Reach::kScene, Reach::Kind::Reads);
    post('n', Reach::lane(1), Reach::Kind::Plays);
    post('e', Reach::lane(1));
    CHECK(ran == "Ln");
    inbox.release(jobs[0]);
    CHECK(ran == "LnSe");
}
