// A plugin for QEMU 7 and 8 that prints, for each block of code, how often it ran, its function and its bytes.
#include <cstdint>
#include <cstdio>
#include <deque>
#include <string>

// Debian does not ship the header for these.
extern "C" {
void qemu_plugin_register_vcpu_tb_trans_cb(std::uint64_t plugin, void (*translated)(std::uint64_t, void*));
void qemu_plugin_register_vcpu_tb_exec_inline(void* block, int operation, void* counter, std::uint64_t step);
void qemu_plugin_register_atexit_cb(std::uint64_t plugin, void (*ended)(std::uint64_t, void*), void* data);
std::size_t qemu_plugin_tb_n_insns(const void* block);
void* qemu_plugin_tb_get_insn(const void* block, std::size_t index);
const char* qemu_plugin_insn_data(const void* instruction);
const char* qemu_plugin_insn_symbol(const void* instruction);
int qemu_plugin_version = 1;
}

namespace {

struct Block {
    std::string function;
    std::string bytes;
    std::uint64_t runs = 0;
};

std::deque<Block> blocks;

void translated(std::uint64_t /*plugin*/, void* code) {
    const char* const function = qemu_plugin_insn_symbol(qemu_plugin_tb_get_insn(code, 0));
    Block& block = blocks.emplace_back(Block{function != nullptr ? function : "libraries"});
    for (std::size_t index = 0; index < qemu_plugin_tb_n_insns(code); ++index)
        block.bytes.append(qemu_plugin_insn_data(qemu_plugin_tb_get_insn(code, index)), 4);
    constexpr int kAdd = 0;
    qemu_plugin_register_vcpu_tb_exec_inline(code, kAdd, &block.runs, 1);
}

void ended(std::uint64_t /*plugin*/, void* /*data*/) {
    for (const Block& block : blocks) {
        std::printf("block %s %s ", std::to_string(block.runs).c_str(), block.function.c_str());
        for (const char byte : block.bytes) std::printf("%02x", static_cast<unsigned char>(byte));
        std::printf("\n");
    }
    std::fflush(stdout);
}

}  // namespace

extern "C" int qemu_plugin_install(std::uint64_t plugin, const void* /*info*/, int /*argc*/, char** /*argv*/) {
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, translated);
    qemu_plugin_register_atexit_cb(plugin, ended, nullptr);
    return 0;
}
