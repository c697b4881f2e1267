// Fills the tables that a kernel reads: what its program hoisted out of the cell loop.
#pragma once

#include <compare>
#include <vector>

#include <fluxlb/backends/detail/kernel/sweep.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

class KernelTables {
 public:
  /// For the subdomain's present settings and time.
  explicit KernelTables(const Subdomain& domain);

  bool vary_in_time() const;
  /// Brings those that do to the subdomain's time.
  void update();
  void attach_to(Sweep& sweep) const;

 private:
  /// What a table's entries vary with. It has no room, and takes no work, for the rest.
  struct Shape {
    bool by_x = false;
    bool by_row = false;
    bool in_time = false;

    auto operator<=>(const Shape&) const = default;
  };

  struct Part {
    Shape shape;
    Routine routine;
    Buffer numbers;
    Strides strides;
    int copies = 1;  // of each entry, to fill a pack
  };

  Shape shape_of(const Values& entries) const;
  /// Adds a part, and fills it.
  const Part& add(const Values& entries, Shape shape, bool in_packs);
  void add_cell_entries(const Values& entries);
  void fill_uniforms();
  void fill(const Part& part) const;

  const Subdomain& domain_;
  Tape find_uniforms_;
  std::vector<double> uniforms_;  // room for them in either precision
  bool uniforms_vary_ = false;
  Buffer row_starts_;
  std::vector<Part> parts_;
  Sweep places_;  // only its tables
  std::vector<CellEntry> cell_entries_;
};

}  // namespace fluxlb::detail
