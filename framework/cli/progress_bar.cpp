#include "cli/progress_bar.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "support/text.hpp"

namespace jetflow {

ProgressBar::ProgressBar() {
  if (isatty(STDERR_FILENO) != 0) painter_ = std::thread([this] { draw_until_ended(); });
}

ProgressBar::~ProgressBar() {
  if (!painter_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    ended_ = true;
  }
  ending_.notify_one();
  painter_.join();
}

void ProgressBar::update(double share, const std::string& label) {
  if (!painter_.joinable()) return;
  const std::scoped_lock lock(mutex_);
  share_ = std::clamp(share, share_, 1.0);
  label_ = label;
}

void ProgressBar::draw_until_ended() {
  using namespace std::chrono_literals;
  constexpr int width = 24;
  constexpr const char* wipe = "\r\033[K";
  const auto has_ended = [this] { return ended_; };
  std::unique_lock lock(mutex_);
  if (ending_.wait_for(lock, 500ms, has_ended)) return;
  do {
    const std::string filled(static_cast<std::size_t>(share_ * width), '#');
    const std::string line =
        fmt::format("{}[{:<{}}] {:3.0f}%  {:.46}", wipe, filled, width, 100 * share_, terminal_text(label_));
    std::fputs(line.c_str(), stderr);
  } while (!ending_.wait_for(lock, 100ms, has_ended));
  std::fputs(wipe, stderr);
}

std::string duration_text(double seconds) {
  const long long minutes = std::llround(seconds / 60);
  if (seconds < 90) return fmt::format("{:.0f} s", seconds);
  return minutes < 60 ? fmt::format("{} min", minutes) : fmt::format("{} h {} min", minutes / 60, minutes % 60);
}

}  // namespace jetflow
