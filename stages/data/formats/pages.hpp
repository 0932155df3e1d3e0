#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace jetflow::input {

/// Bytes that are too many to hold. They are fetched a page at a time, and the pages used last are kept.
class Pages {
 public:
  using Page = std::shared_ptr<const std::string>;
  using Fetch = std::function<void(std::size_t offset, std::size_t count, char* out)>;

  /// The columns of a matrix may each lie in another page.
  static constexpr std::size_t usual_count = 32;

  /// A size of which `usual_count` pages fit in `allowance` bytes, and that is a whole number of doubles. Small
  /// pages stay in the processor's cache.
  static std::size_t page_size_for(double allowance) {
    return static_cast<std::size_t>(std::clamp(allowance / usual_count, 512.0, 0x1p18)) / 64 * 64;
  }

  Pages(std::size_t total_size, std::size_t size_of_page, std::size_t most_pages, Fetch fetch)
      : size(total_size), page_size(size_of_page), most_pages_(most_pages), fetch_(std::move(fetch)) {}

  /// Different pages are fetched side by side, and each only once.
  Page page(std::size_t number) {
    const std::shared_ptr<Slot> slot = slot_for(number);
    const std::scoped_lock lock(slot->mutex);
    if (slot->number != number) {
      slot->content.resize(std::min(page_size, size - number * page_size));
      slot->number.reset();
      fetch_(number * page_size, slot->content.size(), slot->content.data());
      slot->number = number;
    }
    return {slot, &slot->content};
  }

  void forget() {
    const std::scoped_lock lock(mutex_);
    kept_.clear();
  }

  const std::size_t size;
  const std::size_t page_size;

 private:
  struct Slot {
    std::mutex mutex;
    std::optional<std::size_t> number;  ///< Of the page that `content` holds.
    std::string content;
  };
  using Entry = std::pair<std::size_t, std::shared_ptr<Slot>>;

  std::shared_ptr<Slot> slot_for(std::size_t number) {
    const std::scoped_lock lock(mutex_);
    auto found = std::ranges::find(kept_, number, &Entry::first);
    if (found == kept_.end()) {
      std::shared_ptr<Slot> slot = spare_slot();
      found = kept_.emplace(kept_.end(), number, std::move(slot));
    }
    std::rotate(kept_.begin(), found, found + 1);
    return kept_.front().second;
  }

  /// Fresh memory costs more than the reading, so the oldest page's is used again.
  std::shared_ptr<Slot> spare_slot() {
    if (kept_.size() < most_pages_) return std::make_shared<Slot>();
    std::shared_ptr<Slot> oldest = std::move(kept_.back().second);
    kept_.pop_back();
    return oldest.use_count() == 1 ? std::move(oldest) : std::make_shared<Slot>();
  }

  std::size_t most_pages_;
  Fetch fetch_;
  std::mutex mutex_;
  std::vector<Entry> kept_;  ///< The one used last comes first.
};

}  // namespace jetflow::input
