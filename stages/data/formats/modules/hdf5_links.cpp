#include "data/formats/modules/hdf5_links.hpp"

#include <algorithm>
#include <tuple>

namespace jetflow::input::hdf5 {
namespace {

constexpr std::size_t most_paths = 16;  ///< Of one dataset, through links to groups.

/// Goes through hard links only, and into each group once.
Names link_paths(hid_t file) {
  Names paths;
  const auto collect = [](hid_t, const char* path, const H5L_info_t*, void* found) -> herr_t {
    auto& all = *static_cast<Names*>(found);
    // MATLAB keeps the contents of cells and objects under "#refs#".
    if (path[0] != '#') all.emplace_back(path);
    return all.size() > limits::columns ? 1 : 0;
  };
  if (checked(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, collect, &paths)) > 0) {
    refuse("the file has more than the limit of {} arrays", limits::columns);
  }
  return paths;
}

/// A group with several paths was entered by one of them. Its datasets get the others too.
void add_paths_through(const Names& group_paths, const std::map<std::string, hobj_ref_t>& found, Directory& directory) {
  for (const std::string& entered : group_paths) {
    const std::string prefix = entered + '/';
    for (auto entry = found.lower_bound(prefix); entry != found.end() && entry->first.starts_with(prefix); ++entry) {
      Names& paths = directory.datasets[entry->second];
      for (const std::string& other : group_paths) {
        if (paths.size() >= most_paths) break;
        if (other != entered) paths.push_back(other + entry->first.substr(entered.size()));
      }
    }
  }
}

}  // namespace

Directory read_directory(hid_t file) {
  const Handle access(H5Pcreate(H5P_LINK_ACCESS));
  const auto stay_in_file = [](const char*, const char*, const char*, const char*, unsigned*, hid_t, void*) {
    return -1;
  };
  checked(H5Pset_elink_cb(access, stay_in_file, nullptr));
  Directory directory;
  std::map<hobj_ref_t, Names> groups;
  std::map<std::string, hobj_ref_t> found;
  for (const std::string& path : link_paths(file)) {
    H5L_info_t link;
    checked(H5Lget_info(file, path.c_str(), &link, access));
    const hid_t opened = H5Oopen(file, path.c_str(), access);
    if (opened < 0 && link.type != H5L_TYPE_HARD) {
      directory.dead_ends.push_back(path);
      continue;
    }
    const Handle object(opened);
    hobj_ref_t reference = 0;
    checked(H5Rcreate(&reference, file, path.c_str(), H5R_OBJECT, -1));
    if (H5Iget_type(object) == H5I_GROUP) groups[reference].push_back(path);
    if (H5Iget_type(object) != H5I_DATASET) continue;
    directory.datasets[reference].push_back(path);
    found[path] = reference;
  }
  for (const auto& [group, paths] : groups) add_paths_through(paths, found, directory);
  for (auto& [dataset, paths] : directory.datasets) {
    std::ranges::sort(paths, {},
                      [](const std::string& path) { return std::tuple(std::ranges::count(path, '/'), path); });
  }
  return directory;
}

}  // namespace jetflow::input::hdf5
