#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

// What ranks send each other: lists of plain values, each behind its length. All ranks run the same program.
namespace jetflow {

template <class T>
void pack(std::string& parcel, const T* values, std::size_t count) {
  parcel.append(reinterpret_cast<const char*>(&count), sizeof(count));
  if (count > 0) parcel.append(reinterpret_cast<const char*>(values), count * sizeof(T));
}

template <class T>
void pack(std::string& parcel, const std::vector<T>& values) {
  pack(parcel, values.data(), values.size());
}

inline void pack(std::string& parcel, const std::vector<std::string>& texts) {
  std::vector<std::size_t> lengths(texts.size());
  std::ranges::transform(texts, lengths.begin(), std::ranges::size);
  pack(parcel, lengths);
  for (const std::string& text : texts) parcel += text;
}

/// Takes the lists out of a parcel, in the order in which they were packed.
class Unpacker {
 public:
  explicit Unpacker(std::string_view parcel) : rest_(parcel) {}

  template <class T>
  std::vector<T> list() {
    std::size_t count = 0;
    take(&count, sizeof(count));
    std::vector<T> values(count);
    take(values.data(), count * sizeof(T));
    return values;
  }

  std::vector<std::string> texts() {
    std::vector<std::string> all;
    for (const std::size_t length : list<std::size_t>()) take(all.emplace_back(length, '\0').data(), length);
    return all;
  }

 private:
  void take(void* out, std::size_t size) { rest_.remove_prefix(rest_.copy(static_cast<char*>(out), size)); }

  std::string_view rest_;
};

}  // namespace jetflow
