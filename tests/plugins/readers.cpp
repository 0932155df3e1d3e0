// A reader of arrays. Its files hold "waves" and then a word that says how it is to behave.
#include <jetflow/plugin.hpp>

#include <cmath>
#include <stdexcept>

namespace jetflow {
namespace {

void add_travelling_wave(DataFile& file) {
  constexpr int times = 40;
  constexpr int places = 50;
  std::vector<double> t(times);
  std::vector<double> x(places);
  std::vector<double> u;
  for (int i = 0; i < times; ++i) {
    for (int j = 0; j < places; ++j) {
      t[i] = 0.02 * i;
      x[j] = 0.03 * j;
      u.push_back(std::exp(t[i]) * (2 + std::sin(x[j] - 2 * t[i])));
    }
  }
  file.add_array("t", t, {times}, {"t"});
  file.add_array("x", x, {places}, {"x"});
  file.add_array("u", u, {times, places}, {"t", "x"});
}

class Waves final : public Reader {
  bool recognizes(const DataFile& file) const override { return file.content().starts_with("waves"); }

  void read(DataFile& file) const override {
    if (file.content().ends_with("throw")) throw std::runtime_error("told to throw");
    if (file.content().ends_with("shape")) file.add_array("v", {1, 2, 3}, {2, 2}, {});
    if (file.content().ends_with("ragged")) {
      file.add_column("t", {1, 2, 3});
      file.add_column("u", {1, 2});
    }
    if (file.content().ends_with("warn")) file.warn("told to warn");
    if (!file.content().ends_with("nothing")) add_travelling_wave(file);
  }
};

JETFLOW_READER(Waves, "waves", "A travelling wave.");

}  // namespace
}  // namespace jetflow

JETFLOW_PLUGIN();
