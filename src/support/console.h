// The daemon's standard output and standard error, which must never make it wait. Short commands write directly.
#pragma once

#include <string>

namespace rumore::log {

/// From now on the log and the calls below only queue their lines. What finds no room is dropped and counted.
void start_background_writing();

/// Writes a line to standard output.
void print(const std::string& line);
/// True while standard output is so far behind that a long reply should pause.
bool output_is_behind();

/// Writes a line to standard error with no time stamp, whatever the log level.
void print_error(const std::string& line);

/// Call before the process ends. It gives the queued lines a second to be written.
void finish();

}  // namespace rumore::log
