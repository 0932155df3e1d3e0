#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

#include "jetflow/reader.hpp"
#include "jetflow/stage.hpp"

namespace jetflow::detail {

/// Grows with each change to what a plugin and the library share. The loader takes older versions too.
inline constexpr int api_version = 2;

/// What a plugin tells the loader. `api_version` stays first in every version.
struct PluginManifest {
  int api_version;

  // Eigen frees a matrix by these, so they must be the same where it was allocated.
  int eigen_max_align_bytes = EIGEN_MAX_ALIGN_BYTES;
  int eigen_default_align_bytes = EIGEN_DEFAULT_ALIGN_BYTES;
  int eigen_malloc_already_aligned = EIGEN_MALLOC_ALREADY_ALIGNED;

  int eigen_row_major = Eigen::MatrixXd::IsRowMajor;
  int eigen_index_size = sizeof(Eigen::Index);

  // These differ between standard libraries, and in their debug modes.
  int string_size = sizeof(std::string);
  int vector_size = sizeof(std::vector<int>);

  const StageEntry* stages = nullptr;
  const ReaderEntry* readers = nullptr;  ///< Since version 2.
};

}  // namespace jetflow::detail

/// Makes a shared library a plugin. Write it once, outside any namespace, in any one of the library's files.
#define JETFLOW_PLUGIN()                                                                                   \
  extern "C" JETFLOW_API const ::jetflow::detail::PluginManifest* jetflow_plugin() {                       \
    static const ::jetflow::detail::PluginManifest manifest{.api_version = ::jetflow::detail::api_version, \
                                                            .stages = ::jetflow::detail::first_stage,      \
                                                            .readers = ::jetflow::detail::first_reader};   \
    return &manifest;                                                                                      \
  }                                                                                                        \
  static_assert(true)
