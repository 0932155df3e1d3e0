#define ZLIB_CONST
#include <zip.h>
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <mutex>

#include "data/formats/modules/modules.hpp"

namespace jetflow::input {
namespace {

std::shared_ptr<zip_t> open_zip(const Bytes& bytes) {
  zip_source_t* const source = bytes.pages ? zip_source_file_create(bytes.mapped_file.c_str(), 0, -1, nullptr)
                                           : zip_source_buffer_create(bytes.view.data(), bytes.view.size(), 0, nullptr);
  zip_t* const archive = source ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr;
  if (!archive) {
    zip_source_free(source);
    refuse("the zip archive is cut short or damaged: its directory cannot be read");
  }
  return {archive, [bytes](zip_t* opened) { zip_discard(opened); }};
}

std::string unzipped(zip_t* archive, const zip_stat_t& entry, std::size_t size) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive, entry.index, 0), zip_fclose);
  if (!file) refuse("cannot be unpacked: {}", zip_strerror(archive));
  std::string content(size, '\0');
  const zip_int64_t count = zip_fread(file.get(), content.data(), size);
  // Only a read past the end makes libzip compare the checksum.
  char extra = 0;
  const zip_int64_t beyond = count >= 0 && size == entry.size ? zip_fread(file.get(), &extra, 1) : 0;
  if (count < 0 || beyond < 0) refuse("the packed data are damaged: {}", zip_file_strerror(file.get()));
  if (std::cmp_not_equal(count, size) || beyond > 0)
    refuse("it has not the {} bytes that the archive claims", entry.size);
  return content;
}

Bytes paged_entry(const std::shared_ptr<zip_t>& archive, const zip_stat_t& entry, const Reading& reading) {
  const auto fetch = [archive, index = entry.index](std::size_t offset, std::size_t count, char* out) {
    static std::mutex turn;  // The entries of an archive share one position in its file.
    const std::scoped_lock lock(turn);
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen_index(archive.get(), index, ZIP_FL_COMPRESSED), zip_fclose);
    if (!file || zip_fseek(file.get(), static_cast<zip_int64_t>(offset), SEEK_SET) != 0 ||
        std::cmp_not_equal(zip_fread(file.get(), out, count), count)) {
      refuse("the zip archive is cut short or damaged");
    }
  };
  return {.pages = std::make_shared<Pages>(entry.size, Pages::page_size_for(reading.resident_limit), Pages::usual_count,
                                           fetch)};
}

struct Inflated {
  std::size_t size = 0;
  std::size_t stray_bytes = 0;
};

/// Unpacks as much as fits into `content`, and only counts the rest, for as long as it keeps within the limits.
Inflated inflate_into(std::string& content, std::string_view packed, const Reading& reading) {
  constexpr int with_gzip_header = 16;
  constexpr std::size_t step = 1 << 20;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  std::string overflow(step, '\0');
  std::size_t size = 0;
  for (std::string_view rest = packed;;) {
    const bool fits = size < content.size();
    const std::size_t room = fits ? std::min(step, content.size() - size) : step;
    const std::size_t offered = std::min(rest.size(), step);
    stream.next_in = reinterpret_cast<const Bytef*>(rest.data());
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(fits ? &content[size] : overflow.data());
    stream.avail_out = static_cast<uInt>(room);
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR) refuse("the gzip file is cut short");
    if (status != Z_OK && status != Z_STREAM_END) refuse("the gzip file is damaged: {}", stream.msg ? stream.msg : "");
    rest.remove_prefix(offered - stream.avail_in);
    size += room - stream.avail_out;
    if (size > content.size()) require_unpacking(static_cast<double>(size), packed.size(), reading);
    if (status != Z_STREAM_END) continue;
    // Joined gzip files are one, and tapes and block devices pad them with zeros.
    rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of('\0')));
    if (!rest.starts_with("\x1F\x8B")) return {size, rest.size()};
    inflateReset(&stream);
  }
}

/// The size that the last member states in its last four bytes, if it is ordinary.
std::size_t likely_size(std::string_view packed) {
  constexpr std::size_t ordinary_ratio = 20;
  std::size_t size = 0;
  for (std::size_t i = 1; i <= 4 && i <= packed.size(); ++i) {
    size = size << 8 | static_cast<unsigned char>(packed[packed.size() - i]);
  }
  return size <= ordinary_ratio * packed.size() ? size : 0;
}

}  // namespace

void jetflow_list_zip(const Bytes& bytes, const Reading& reading, std::vector<ZipEntry>& entries) {
  const std::shared_ptr<zip_t> archive = open_zip(bytes);
  const zip_int64_t count = zip_get_num_entries(archive.get(), 0);
  if (std::cmp_greater(count, limits::columns)) refuse("the archive has more than {} entries", limits::columns);
  for (zip_int64_t index = 0; index < count; ++index) {
    zip_stat_t entry;
    if (zip_stat_index(archive.get(), index, 0, &entry) != 0) refuse("{}", zip_strerror(archive.get()));
    const auto unpack = [archive, entry, bytes, &reading](std::size_t most) {
      const std::size_t size = std::min<std::size_t>(most, entry.size);
      require_unpacking(static_cast<double>(size), bytes.size(), reading);
      Bytes content = bytes_of(unzipped(archive.get(), entry, size));
      bytes.release();
      return content;
    };
    entries.push_back({entry.name, entry.size, unpack, bytes.size()});
    if (entry.comp_method != ZIP_CM_STORE || static_cast<double>(entry.size) <= reading.resident_limit) continue;
    entries.back().paged = [archive, entry, &reading] { return paged_entry(archive, entry, reading); };
  }
}

void jetflow_unpack_gzip(const Bytes& bytes, const Reading& reading, Bytes& unpacked) {
  // Nothing is kept before its size is known to be allowed. Only an odd file needs the second pass.
  const std::size_t guess = likely_size(bytes.view);
  require_unpacking(static_cast<double>(guess), bytes.view.size(), reading);
  std::string content(guess, '\0');
  const Inflated first = inflate_into(content, bytes.view, reading);
  if (first.size > content.size()) {
    std::string().swap(content);
    content.resize(first.size);
    inflate_into(content, bytes.view, reading);
  }
  content.resize(first.size);
  if (first.stray_bytes > 0) {
    reading.warn(fmt::format("left out {} bytes that follow the end of the gzip data", first.stray_bytes));
  }
  unpacked = bytes_of(std::move(content));
}

}  // namespace jetflow::input
