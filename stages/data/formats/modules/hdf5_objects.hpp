#pragma once

#include <hdf5.h>

#include <array>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "data/formats/dataset.hpp"

// HDF5's C interface, with ownership and errors.
namespace jetflow::input::hdf5 {

/// Throws the innermost entry of HDF5's error stack, which has the cause.
[[noreturn]] inline void fail() {
  std::string cause;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  refuse("the HDF5 file is cut short or damaged: {}", cause);
}

template <class Result>
Result checked(Result result) {
  if (result < 0) fail();
  return result;
}

class Handle {
 public:
  explicit Handle(hid_t opened) : id_(checked(opened)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// An open file. The library may have been built without threads, so only one is open at a time.
class File {
 public:
  explicit File(const Bytes& file) : handle_(open(file)) {}

  operator hid_t() const { return handle_; }

 private:
  static hid_t open(const Bytes& file) {
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    H5Pset_file_locking(access, false, true);  // Many network file systems have no locks.
    if (!file.mapped_file.empty()) {
      const hid_t id = H5Fopen(file.mapped_file.c_str(), H5F_ACC_RDONLY, access);
      // Where Python's h5py has the file open through this same library, only its way of locking is accepted.
      return id >= 0 ? id : checked(H5Fopen(file.mapped_file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    }
    checked(H5Pset_fapl_core(access, 1, false));
    checked(H5Pset_file_image(access, const_cast<char*>(file.view.data()), file.view.size()));
    return checked(H5Fopen("/dev/null/image", H5F_ACC_RDONLY, access));  // An image needs a name that no file has.
  }

  static inline std::mutex turn;

  std::scoped_lock<std::mutex> lock_{turn};
  Handle handle_;
};

inline Shape shape_of(hid_t space) {
  if (H5Sget_simple_extent_type(space) == H5S_NULL) return {0};
  std::array<hsize_t, H5S_MAX_RANK> lengths{};
  const int rank = checked(H5Sget_simple_extent_dims(space, lengths.data(), nullptr));
  return {lengths.begin(), lengths.begin() + rank};
}

inline std::optional<ElementType> element_type(hid_t type) {
  const auto size = static_cast<int>(H5Tget_size(type));
  if (H5Tget_class(type) == H5T_FLOAT) return ElementType{ElementType::Kind::real, size};
  if (H5Tget_class(type) != H5T_INTEGER) return std::nullopt;
  return ElementType{H5Tget_sign(type) == H5T_SGN_NONE ? ElementType::Kind::natural : ElementType::Kind::integer, size};
}

inline hid_t open_object(hid_t file, hobj_ref_t reference) {
  return H5Rdereference2(file, H5P_DEFAULT, H5R_OBJECT, &reference);
}

}  // namespace jetflow::input::hdf5
