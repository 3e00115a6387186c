#include "store/programs.h"

#include <doctest/doctest.h>

using namespace rumore;

TEST_CASE("a program that its bank lacks falls back step by step to bank 0") {
    std::vector<Program> table{{0, 5, "capital"},         {8, 5, "group by number"}, {8 * 128, 5, "group"},
                               {9, 5, "upper by number"}, {9 * 128, 5, "upper"},     {9 * 128 + 2, 5, "exact"}};
    for (; !table.empty(); table.pop_back()) {
        CHECK(find_program(table, 9 * 128 + 2, 5) == &table.back());
        CHECK(find_program(table, 9 * 128 + 2, 6) == nullptr);
    }
}
