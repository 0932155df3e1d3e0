#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace jetflow {

/// A line on standard error that shows how far long work has come. It appears only on a terminal, and only after
/// half a second, and is wiped when the work ends.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// May be called from any thread.
  void update(double share, const std::string& label);

 private:
  void draw_until_ended();

  std::mutex mutex_;
  std::condition_variable ending_;
  bool ended_ = false;
  double share_ = 0;
  std::string label_;
  std::thread painter_;
};

/// "45 s", "3 min" or "2 h 5 min".
std::string duration_text(double seconds);

}  // namespace jetflow
