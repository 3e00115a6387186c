// Reads a patch from JSON, changes it, and prints it as rumore would save it.
#include <rumore/patch.h>

#include <iostream>
#include <stdexcept>

int main() {
    try {
        rumore::Patch patch = rumore::Patch::from_json(R"({"name": "Glass", "cloud": {"level": 0.7, "wave": "sine"}})");
        patch.set("reverb/mix", 0.25F);
        std::cout << patch.to_json();
    } catch (const std::invalid_argument& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
