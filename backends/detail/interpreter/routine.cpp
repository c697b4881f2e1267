#include <fluxlb/backends/detail/interpreter/routine.hpp>

#include <algorithm>
#include <limits>
#include <tuple>
#include <unordered_map>

#include <fluxlb/backends/detail/interpreter/fusion.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/graph/substitute.hpp>

namespace fluxlb::detail {
namespace {

// The three parts of `Code`. They count from 1, since 0 is unset in a Table.
constexpr int for_all_cells = 1;
constexpr int per_column = 2;
constexpr int per_cell = 3;

/// The nodes that need a step, each after its operands, and the part of the code that each is in.
struct Schedule {
  Fuser fuser;
  Values order{};
  Table part{};
  std::unordered_map<int, Recipe> recipes{};

  int visit(Value x) {
    if (part[x.id] != 0) return part[x.id];
    const Node node = x.node();
    int own = for_all_cells;
    const Recipe& recipe = recipes[x.id] = fuser(x);
    for (const Value operand : recipe.operands) own = std::max(own, visit(operand));
    if (arity(node.op) == 0 && !x.is_uniform())
      own = x.uses(place_kinds) && node.a == 0 ? per_column : per_cell;
    order.push_back(x);
    return part[x.id] = own;
  }
};

/// A step that reads the one before it waits for the store. So each short stretch is sorted by how
/// deep its steps lie in it, which keeps few more values alive.
void interleave(Schedule& schedule) {
  constexpr std::size_t stretch = 48;
  Values& order = schedule.order;
  for (std::size_t first = 0; first < order.size(); first += stretch) {
    std::unordered_map<int, int> depth;
    std::vector<std::tuple<int, int, Fusion, Op, int>> keys;
    for (std::size_t k = first; k < std::min(first + stretch, order.size()); ++k) {
      const Value x = order[k];
      const Recipe& recipe = schedule.recipes[x.id];
      int own = 1;
      for (const Value operand : recipe.operands) own = std::max(own, depth[operand.id] + 1);
      depth[x.id] = own;
      keys.emplace_back(schedule.part[x.id], own, recipe.fusion, x.node().op, x.id);
    }
    std::ranges::sort(keys);
    for (std::size_t k = first; const auto& key : keys) order[k++].id = std::get<4>(key);
  }
}

class Registers {
 public:
  std::int16_t take() {
    if (free_.empty()) {
      if (count_ == max_registers)
        throw InputError("the formulas and laws are too long to evaluate together");
      return count_++;
    }
    const std::int16_t latest = free_.back();
    free_.pop_back();
    return latest;
  }
  void release(int index) { free_.push_back(static_cast<std::int16_t>(index)); }

 private:
  std::vector<std::int16_t> free_;
  std::int16_t count_ = 0;
};

}  // namespace

Routine::Routine(const Values& results, const LeafValues& constants) {
  Schedule schedule{Fuser(results)};
  for (const Value x : results) schedule.visit(x);
  Values& order = schedule.order;
  std::ranges::stable_sort(order, {}, [&](Value x) { return schedule.part[x.id]; });
  interleave(schedule);

  // Later parts run many times, so what they read from an earlier one is kept to the end.
  constexpr int kept = std::numeric_limits<int>::max();
  Table readers;
  for (const Value x : order) {
    for (const Value operand : schedule.recipes[x.id].operands) {
      const int id = operand.id;
      const bool crosses = schedule.part[id] != schedule.part[x.id];
      readers[id] = crosses || readers[id] == kept ? kept : readers[id] + 1;
    }
  }
  for (const Value x : results) readers[x.id] = kept;

  Values folded;
  for (const Value x : order) {
    if (const Value number = schedule.recipes[x.id].number; number.graph != nullptr)
      folded.push_back(number);
  }
  const std::vector<double> numbers = evaluate(folded, constants);
  auto number = numbers.begin();

  std::vector<Step> steps;
  Registers registers;
  Table where;
  const auto narrow = [](auto index) { return static_cast<std::int16_t>(index); };
  for (const Value x : order) {
    const Node node = x.node();
    const Recipe& recipe = schedule.recipes[x.id];
    Step step{node.op, recipe.fusion, registers.take()};
    if (recipe.number.graph != nullptr) step.number = *number++;
    where[x.id] = step.out;
    if (is_constant(x)) {
      step.op = Op::constant;
    } else if (arity(node.op) > 0) {
      std::int16_t* operands[] = {&step.a, &step.b, &step.c};
      for (int k = 0; const Value operand : recipe.operands) {
        const int id = operand.id;
        *operands[k++] = narrow(where[id]);
        if (readers[id] != kept && --readers[id] == 0) registers.release(where[id]);
      }
    } else if (x.uses(kinds(Op::time, Op::population) | place_kinds)) {
      step.a = narrow(node.a);
      step.b = narrow(node.b);
    } else {
      step.op = Op::input;
      step.a = narrow(inputs_.size());
      inputs_.push_back(node);
    }
    steps.push_back(step);
    if (schedule.part[x.id] < per_column) ++code_.columns_from;
    if (schedule.part[x.id] < per_cell) ++code_.cells_from;
  }

  std::vector<int> outputs;
  for (const Value x : results) outputs.push_back(where[x.id]);
  steps_ = Buffer("fluxlb::routine", steps);
  results_ = Buffer("fluxlb::routine_results", outputs);
  code_.steps = steps_.data<Step>();
  code_.size = static_cast<int>(steps.size());
  code_.results = results_.data<int>();
  code_.result_count = static_cast<int>(outputs.size());
}

}  // namespace fluxlb::detail
