// Runs expressions that are known only at run time, on the cells of a grid: boundaries, initial
// data, output. It works on a batch of cells at a time, so that on a CPU each step is a SIMD loop
// and decoding it costs little. On a GPU a batch is one thread's cell.
#pragma once

#include <fluxlb/backends/detail/storage/layout.hpp>
#include <fluxlb/dsl/detail/graph/operations.hpp>

namespace fluxlb::detail {

inline constexpr int max_registers = 1024;

/// What a step does besides one plain operation. k is its number. Each saves a trip through the
/// registers, and rounds as the operations would one by one.
enum class Fusion : std::uint8_t {
  none,
  scale,              // k a
  scale_add,          // k a + b
  scale_subtract,     // k a - b
  multiply_add,       // a b + c
  multiply_subtract,  // a b - c
  subtract_product,   // c - a b
};

/// Leaves take `a` and `b` as labels; Op::input reads row `a` of the inputs. No step writes to a
/// register that it reads.
struct Step {
  Op op = Op::constant;
  Fusion fusion = Fusion::none;
  std::int16_t out = 0;
  std::int16_t a = 0;
  std::int16_t b = 0;
  std::int16_t c = 0;
  double number = 0;
};

/// Steps come in three parts: those that are the same for all cells, those that depend on x alone,
/// and the rest.
struct Code {
  const Step* steps = nullptr;
  int columns_from = 0;
  int cells_from = 0;
  int size = 0;
  const int* results = nullptr;  // registers
  int result_count = 0;
};

/// The cells of a box, or of a list, in this rank's coordinates.
struct Sites {
  int lower[3]{};
  int extent[3]{};
  const int* list = nullptr;  // three coordinates each
  Index first = 0;            // of the list's entries to visit
  Index last = 0;
  /// Of a list, reads the populations that its cells have just sent off.
  bool collided = false;
  /// Visits the rank's whole rows in the order in which they are stored.
  bool as_stored = false;
  /// Of a box, visits only the rows where y + z in the whole grid leaves this remainder.
  int row_period = 1;
  int row_remainder = 0;

  const double* inputs = nullptr;             // of a box, by input and site
  const double* const* input_rows = nullptr;  // of a list, likewise

  FLUXLB_INLINE Index size() const {
    return list != nullptr ? last - first : Index{extent[0]} * extent[1] * extent[2];
  }
};

/// The state of a rank at one time.
struct Frame {
  Layout layout;
  Numbers populations;
  int parity = 0;
  double time = 0;
  int corner[3]{};  // the rank's first cell in the whole grid
  int cells[3]{};   // of the whole grid
  double origin[3]{};
  double spacing = 0;
  bool periodic[3]{};
  const double* faces[3]{};  // of the whole grid; null for cubes
};

struct Job {
  Code code;
  Sites sites;
  Frame frame;
};

/// A short batch repeats its first site, so that every loop has the same length.
template <int width>
struct Batch {
  int cell[3][width];
  int pack[width];
  int lane[width];
  Index site[width];      // in the box's own order, or in the list
  Index slots[7][width];  // of the first scalar, for each direction that the code has read

  /// Unless the sites are `as_stored`, only a short batch is not.
  FLUXLB_INLINE bool is_consecutive() const { return site[width - 1] - site[0] == width - 1; }
};

/// One step on the registers of a batch.
template <int width>
struct BatchOperation {
  double* result;
  const double* first;
  const double* second;
  const double* third;

  template <Op op>
  FLUXLB_INLINE void run() const {
    if constexpr (is_costly(op)) {
      map_sparingly<op>(result, first, arity(op) > 1 ? second : first);
    } else {
      map<op>(result, first, second, third);
    }
  }

  FLUXLB_INLINE void run_fused(Fusion fusion, double k) const {
    fuse(fusion, k, result, first, second, third);
  }

  FLUXLB_INLINE static void fuse(Fusion fusion, double k, double* __restrict__ out,
                                 const double* __restrict__ a, const double* __restrict__ b,
                                 const double* __restrict__ c) {
    if (fusion == Fusion::scale) {
      for (int l = 0; l < width; ++l) out[l] = k * a[l];
    } else if (fusion == Fusion::scale_add) {
      for (int l = 0; l < width; ++l) out[l] = k * a[l] + b[l];
    } else if (fusion == Fusion::scale_subtract) {
      for (int l = 0; l < width; ++l) out[l] = k * a[l] - b[l];
    } else if (fusion == Fusion::multiply_add) {
      for (int l = 0; l < width; ++l) out[l] = a[l] * b[l] + c[l];
    } else if (fusion == Fusion::multiply_subtract) {
      for (int l = 0; l < width; ++l) out[l] = a[l] * b[l] - c[l];
    } else {
      for (int l = 0; l < width; ++l) out[l] = c[l] - a[l] * b[l];
    }
  }

  template <Op op>
  FLUXLB_INLINE static void map(double* __restrict__ out, const double* __restrict__ a,
                                const double* __restrict__ b, const double* __restrict__ c) {
    for (int l = 0; l < width; ++l) {
      out[l] = compute<op>(a[l], arity(op) > 1 ? b[l] : 0.0, arity(op) > 2 ? c[l] : 0.0);
    }
  }
  /// A batch's arguments are often all the same.
  template <Op op>
  FLUXLB_INLINE static void map_sparingly(double* out, const double* a, const double* b) {
    for (int l = 0; l < width; ++l) {
      const bool repeats = l > 0 && a[l] == a[l - 1] && a[l] != 0 && b[l] == b[l - 1];
      out[l] = repeats ? out[l - 1] : call<op>(a[l], b[l]);
    }
  }
};

template <int width>
class Interpreter {
 public:
  using Register = double[width];

  FLUXLB_FUNCTION Interpreter(const Code& code, const Sites& sites, const Frame& frame)
      : code_(code), sites_(sites), frame_(frame) {}

  /// The units of work: a batch of a list, or of some rows of a box that share their x.
  FLUXLB_FUNCTION static Index tiles(const Code& code, const Sites& sites, const Layout& layout) {
    if (sites.list != nullptr) return (sites.size() + width - 1) / width;
    const Index rows = Index{sites.extent[1]} * sites.extent[2];
    return batches_in_row(sites, layout) *
           ((rows + tile_rows(code, sites) - 1) / tile_rows(code, sites));
  }

  /// Calls `sink(batch, k, values)` for each result k, once the batch has read all that it needs.
  template <class Sink>
  FLUXLB_FUNCTION void run(Index first_tile, Index last_tile, Index stride, const Sink& sink) {
    if (first_tile < last_tile) execute(0, code_.columns_from);
    for (Index tile = first_tile; tile < last_tile; tile += stride) {
      Index row = 0;
      Index last_row = 1;
      if (sites_.list != nullptr) {
        take_from_list(sites_.first + tile * width);
      } else {
        const Index batches = batches_in_row(sites_, frame_.layout);
        const Index rows = Index{sites_.extent[1]} * sites_.extent[2];
        row = tile / batches * tile_rows(code_, sites_);
        last_row = row + tile_rows(code_, sites_) < rows ? row + tile_rows(code_, sites_) : rows;
        take_columns(static_cast<int>(tile % batches) * width);
      }
      execute(code_.columns_from, code_.cells_from);
      for (; row < last_row; ++row) {
        if (sites_.list == nullptr && !take_row(row)) continue;
        execute(code_.cells_from, code_.size);
        for (int k = 0; k < code_.result_count; ++k) sink(batch_, k, registers_[code_.results[k]]);
      }
    }
  }

 private:
  FLUXLB_FUNCTION static int tile_rows(const Code& code, const Sites& sites) {
    return code.cells_from - code.columns_from > 1 ? 32 : sites.row_period;
  }
  FLUXLB_FUNCTION static Index batches_in_row(const Sites& sites, const Layout& layout) {
    return ((sites.as_stored ? layout.packs * layout.lanes : sites.extent[0]) + width - 1) / width;
  }

  FLUXLB_FUNCTION void place(int l, int x) {
    batch_.cell[0][l] = x;
    batch_.lane[l] = x / frame_.layout.packs;
    batch_.pack[l] = x - batch_.lane[l] * frame_.layout.packs;
  }
  FLUXLB_FUNCTION void take_from_list(Index first) {
    for (int l = 0; l < width; ++l) {
      batch_.site[l] = first + l < sites_.last ? first + l : first;
      const int* cell = sites_.list + 3 * batch_.site[l];
      place(l, cell[0]);
      batch_.cell[1][l] = cell[1];
      batch_.cell[2][l] = cell[2];
    }
  }
  FLUXLB_FUNCTION void take_columns(int first) {
    if (!sites_.as_stored) {
      for (int l = 0; l < width; ++l)
        place(l, sites_.lower[0] + (first + l < sites_.extent[0] ? first + l : first));
      return;
    }
    const int packs = frame_.layout.packs;
    const int lanes = frame_.layout.lanes;
    int shift = 0;
    while ((1 << shift) < lanes) ++shift;
    for (int l = 0; l < width; ++l) {
      const int pack = (first + l) >> shift;
      const int lane = l & (lanes - 1);
      const bool exists = pack < packs && lane * packs + pack < sites_.extent[0];
      batch_.pack[l] = exists ? pack : first >> shift;
      batch_.lane[l] = exists ? lane : 0;
      batch_.cell[0][l] = batch_.lane[l] * packs + batch_.pack[l];
    }
  }
  FLUXLB_FUNCTION bool take_row(Index row) {
    const int y = sites_.lower[1] + static_cast<int>(row % sites_.extent[1]);
    const int z = sites_.lower[2] + static_cast<int>(row / sites_.extent[1]);
    if (!visits(y, z)) return false;
    const Index before = row * sites_.extent[0] - sites_.lower[0];
    for (int l = 0; l < width; ++l) {
      batch_.cell[1][l] = y;
      batch_.cell[2][l] = z;
      batch_.site[l] = before + batch_.cell[0][l];
    }
    return true;
  }
  FLUXLB_FUNCTION bool visits(int y, int z) const {
    return (y + frame_.corner[1] + z + frame_.corner[2]) % sites_.row_period ==
           sites_.row_remainder;
  }

  FLUXLB_FUNCTION void load_position(int axis, int offset, double* __restrict__ out) const {
    const int count = frame_.cells[axis];
    const double* faces = frame_.faces[axis];
    for (int l = 0; l < width; ++l) {
      int i = frame_.corner[axis] + batch_.cell[axis][l] + offset;
      // Slopes look a few cells past a periodic face.
      if (i < 0 || i >= count) i = (i % count + count) % count;
      out[l] = faces == nullptr ? std::fma(i + 0.5, frame_.spacing, frame_.origin[axis])
                                : 0.5 * (faces[i] + faces[i + 1]);
    }
  }

  FLUXLB_FUNCTION void load_width(int axis, int offset, double* __restrict__ out) const {
    const int count = frame_.cells[axis];
    const double* faces = frame_.faces[axis];
    for (int l = 0; l < width; ++l) {
      int i = frame_.corner[axis] + batch_.cell[axis][l] + offset;
      if (i < 0 || i >= count)
        i = frame_.periodic[axis] ? (i % count + count) % count : i < 0 ? 0 : count - 1;
      out[l] = faces == nullptr ? frame_.spacing : faces[i + 1] - faces[i];
    }
  }
  FLUXLB_FUNCTION void load_input(const double* __restrict__ row, double* __restrict__ out) const {
    if (batch_.is_consecutive()) {
      for (int l = 0; l < width; ++l) out[l] = row[batch_.site[0] + l];
    } else {
      for (int l = 0; l < width; ++l) out[l] = row[batch_.site[l]];
    }
  }
  FLUXLB_FUNCTION void load_population(int scalar, int direction, double* __restrict__ out) {
    Index* slots = batch_.slots[direction];
    if ((located_ >> direction & 1) == 0) locate(direction, slots);
    const Index plane = scalar * frame_.layout.scalar_stride;
    if (frame_.populations.single) {
      const float* numbers = static_cast<const float*>(frame_.populations.data) + plane;
      for (int l = 0; l < width; ++l) out[l] = static_cast<double>(numbers[slots[l]]);
    } else {
      const double* numbers = static_cast<const double*>(frame_.populations.data) + plane;
      for (int l = 0; l < width; ++l) out[l] = numbers[slots[l]];
    }
  }
  FLUXLB_FUNCTION void locate(int direction, Index* __restrict__ slots) {
    const Layout& layout = frame_.layout;
    const auto slot = [&](int l, int pack) {
      return layout.pack_slot(direction, frame_.parity, pack, batch_.cell[1][l], batch_.cell[2][l]);
    };
    located_ |= 1U << direction;
    if (sites_.collided) {
      for (int l = 0; l < width; ++l) {
        slots[l] = layout.sent_slot(direction, frame_.parity, batch_.pack[l], batch_.lane[l],
                                    batch_.cell[1][l], batch_.cell[2][l]);
      }
      return;
    }
    if (sites_.list != nullptr || layout.lanes == 1) {
      for (int l = 0; l < width; ++l) slots[l] = slot(l, batch_.pack[l]) + batch_.lane[l];
      return;
    }
    const Index row = slot(0, 0);
    const auto stride = static_cast<int>(layout.pack_stride);
    for (int l = 0; l < width; ++l)
      slots[l] = row + Index{batch_.pack[l]} * stride + batch_.lane[l];
  }

  FLUXLB_FUNCTION void execute(int from, int to) {
    located_ = 0;
    for (int i = from; i < to; ++i) {
      const Step& step = code_.steps[i];
      double* out = registers_[step.out];
      const BatchOperation<width> operation{out, registers_[step.a], registers_[step.b],
                                            registers_[step.c]};
      if (step.fusion != Fusion::none) {
        operation.run_fused(step.fusion, step.number);
      } else if (dispatch(step.op, operation)) {
        continue;
      } else if (step.op == Op::population) {
        load_population(step.a, step.b, out);
      } else if (step.op == Op::position) {
        load_position(step.a, step.b, out);
      } else if (step.op == Op::width) {
        load_width(step.a, step.b, out);
      } else if (step.op == Op::input) {
        load_input(sites_.list != nullptr ? sites_.input_rows[step.a]
                                          : sites_.inputs + step.a * sites_.size(),
                   out);
      } else {
        const double number = step.op == Op::time ? frame_.time : step.number;
        for (int l = 0; l < width; ++l) out[l] = number;
      }
    }
  }

  const Code& code_;
  const Sites& sites_;
  const Frame& frame_;
  Batch<width> batch_;
  unsigned located_ = 0;  // a bit for each direction whose slots are known
  alignas(width == 1 ? 8 : 64) Register registers_[max_registers];
};

}  // namespace fluxlb::detail
