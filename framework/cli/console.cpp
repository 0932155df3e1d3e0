#include "cli/console.hpp"

#include <pthread.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>
#include <thread>

#include "support/atomic_file.hpp"
#include "support/text.hpp"

namespace jetflow {

void print_result(std::string_view text) {
  if (text.empty()) return;
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void print_message(std::string_view text) { std::fputs((terminal_text(text) + '\n').c_str(), stderr); }

void stop_cleanly_on_signals() {
  std::signal(SIGXFSZ, SIG_IGN);  // A file-size limit then fails the write, like a full disk.
  sigset_t stops;
  sigemptyset(&stops);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction current {};
    sigaction(number, nullptr, &current);
    if (number != SIGHUP || current.sa_handler != SIG_IGN) sigaddset(&stops, number);  // Leave nohup in force.
  }
  // All threads inherit the mask, so only this one takes the signals, and it may do what a handler may not.
  pthread_sigmask(SIG_BLOCK, &stops, nullptr);
  std::thread([stops] {
    int number = 0;
    sigwait(&stops, &number);
    abandon_unfinished_files();
    if (isatty(STDERR_FILENO) != 0) std::fputc('\n', stderr);
    // Dying of the signal itself tells a calling shell to stop its loop too.
    std::signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &stops, nullptr);
    std::raise(number);
    _exit(128 + number);
  }).detach();
}

}  // namespace jetflow
