// A collision as straight-line code. Whatever does not depend on the populations and is shared by
// many cells or steps is hoisted into a prologue, which the library evaluates in double precision.
#pragma once

#include <fluxlb/dsl/detail/program/instruction_order.hpp>
#include <fluxlb/dsl/detail/program/regroup.hpp>
#include <fluxlb/dsl/detail/scheme/collision.hpp>
#include <fluxlb/dsl/detail/scheme/manufactured.hpp>

namespace fluxlb::detail {

/// Where an instruction's value comes from, or goes to.
enum class Access : std::uint8_t {
  // Entry `first` of a table that the prologue fills.
  uniform,
  column,  // depends on x, but not on y or z
  row,     // the reverse
  cell,
  compute,   // op(a, b, c)
  load,      // scalar `first` in direction `second`
  rest,      // adds a to the rest population of scalar `first`
  exchange,  // adds a and b to those of scalar `first` that go down and up axis `second`
};

inline constexpr int tables = 4;

/// Operands number earlier instructions from 1; 0 is none.
struct Instruction {
  Access access = Access::compute;
  Op op = Op::constant;
  int first = 0;
  int second = 0;
  int a = 0;
  int b = 0;
  int c = 0;
};

struct Program {
  int scalars = 0;
  int dimensions = 0;
  FixedList<Instruction, 16384> code;
  FixedList<Node, 4096> prologue;
  FixedList<int, 1024> hoisted[tables];  // nodes of the prologue, by Access
  int operations = 0;                    // a fused multiply-add counts as two
  bool holds_solution = false;           // the manufactured source is part of the code

  constexpr bool fits() const {
    return !code.overflowed && !prologue.overflowed &&
           std::ranges::none_of(hoisted, [](const auto& list) { return list.overflowed; });
  }
};

/// Gathers instructions, and then writes them to the program in a good order.
class ProgramBuilder {
 public:
  constexpr explicit ProgramBuilder(Program& program) : program_(program) { add({}); }

  /// The instruction that gives `x`, after those that it needs.
  constexpr int emit(Value x) {
    if (const int known = emitted_[x.id]; known != 0) return known;
    const Node node = x.node();
    Instruction instruction{access_of(x), node.op};
    if (instruction.access == Access::load) {
      instruction.first = node.a;
      instruction.second = node.b;
    } else if (instruction.access == Access::compute) {
      instruction.a = emit(x.operand(0));
      instruction.b = arity(node.op) > 1 ? emit(x.operand(1)) : 0;
      instruction.c = arity(node.op) > 2 ? emit(x.operand(2)) : 0;
      if (node.op != Op::negate) ++program_.operations;
    } else {
      auto& table = program_.hoisted[static_cast<int>(instruction.access)];
      instruction.first = table.size();
      table.push_back(hoist(x));
    }
    const int number = add(instruction);
    return emitted_[x.id] = number;
  }

  constexpr int add(const Instruction& instruction) {
    Task task;
    const int operands[]{instruction.a, instruction.b, instruction.c};
    for (const int operand : operands) {
      // A table's entry is read where it is used, and takes up no register.
      if (operand != 0 && draft_[operand].access >= Access::compute)
        task.operands[task.operand_count++] = operand;
    }
    if (instruction.a != 0) task.latency = latency_of(instruction.op);
    draft_.push_back(instruction);
    tasks_.push_back(task);
    return static_cast<int>(draft_.size()) - 1;
  }

  constexpr void finish() {
    // nvcc would leak a temporary scheduler in the loop's header.
    Scheduler scheduler(tasks_);
    const std::vector<int> order = scheduler.order();
    for (const int number : order) write(number);
  }

 private:
  /// Loads are written as they are first needed.
  constexpr int write(int number) {
    if (number == 0 || written_[number] != 0) return written_[number];
    Instruction instruction = draft_[number];
    instruction.a = write(instruction.a);
    instruction.b = write(instruction.b);
    instruction.c = write(instruction.c);
    program_.code.push_back(instruction);
    return written_[number] = program_.code.size();
  }

  constexpr Access access_of(Value x) {
    const Node node = x.node();
    if (node.op == Op::population) return Access::load;
    if (node.op == Op::coefficient || node.op == Op::forcing) return Access::cell;
    const Variation variation = variations_.of(x);
    if (variation == Variation::none) return Access::uniform;
    if (variation == Variation::column) return Access::column;
    if (variation == Variation::row) return Access::row;
    if (variation == Variation::contents) return Access::compute;
    // A table of its own costs memory traffic, which only a call into libm exceeds.
    return is_costly(node.op) && !x.uses(kinds(Op::time)) ? Access::cell : Access::compute;
  }

  constexpr int hoist(Value x) {
    if (const int known = hoisted_[x.id]; known != 0) return known - 1;
    Node node = x.node();
    const int count = arity(node.op);
    if (count > 0) node.a = hoist(x.operand(0));
    if (count > 1) node.b = hoist(x.operand(1));
    if (count > 2) node.c = hoist(x.operand(2));
    program_.prologue.push_back(node);
    hoisted_[x.id] = program_.prologue.size();
    return program_.prologue.size() - 1;
  }

  Program& program_;
  std::vector<Instruction> draft_;
  std::vector<Task> tasks_;
  Table emitted_;  // by node, the number in the draft
  Table written_;  // by that number, the one in the program
  Table hoisted_;  // node of the prologue + 1
  Variations variations_;
};

/// Puts the exact solution in place of the forcing and the coefficients, if it has a closed form
/// that is not too long. Otherwise these remain tables, which the library fills at every step.
constexpr bool embed_solution(Graph& graph, const Model& declared, Values& results) {
  Graph own(declared.nodes.view());
  const ExactSolution exact = exact_solution(own, declared, 0);
  if (exact.state.empty() || !exact.closed_form) return false;
  if (nodes_under(exact.forcing).size() > 4000) return false;
  results = Substitution().set(Op::forcing, copy_into(graph, exact.forcing))(results);
  results = with_coefficients(results, copy_into(graph, exact.coefficients));
  return true;
}

/// `changes` are those of the populations, by scalar and direction.
constexpr Program assemble(const Model& model, const Values& changes) {
  Program program;
  program.scalars = model.scalars();
  program.dimensions = model.dimensions;
  ProgramBuilder builder(program);
  // Every change depends on all populations of its scalar, so none is loaded once overwritten.
  for (int i = 0; i < model.scalars(); ++i) {
    const Value* change = &changes[i * model.directions()];
    const int rest = builder.emit(change[0]);
    builder.add({Access::rest, Op::add, i, 0, rest});
    for (int a = 0; a < model.dimensions; ++a) {
      const int down = builder.emit(change[downward(a)]);
      const int up = builder.emit(change[upward(a)]);
      builder.add({Access::exchange, Op::add, i, a, down, up});
    }
    program.operations += model.directions();
  }
  builder.finish();
  return program;
}

/// At most how many values the interpreter keeps while it fills a table: the entries, and the
/// uniform values that they are made from.
constexpr int values_kept(const Program& program) {
  const auto is_uniform = [](const Node& node) { return (node.uses & ~uniform_kinds) == 0; };
  Table seen;
  int count = 0;
  for (const Node& node : program.prologue) {
    const int operands[]{node.a, node.b, node.c};
    for (int k = 0; k < arity(node.op) && !is_uniform(node); ++k)
      count += is_uniform(program.prologue[operands[k]]) && seen[operands[k]]++ == 0 ? 1 : 0;
  }
  int entries = 0;
  for (int table = 1; table < tables; ++table)
    entries = std::max(entries, program.hoisted[table].size());
  return count + entries;
}

/// `model` is the `declared` one, or a baseline's rewrite of it.
constexpr Program program_of(const Model& declared, const Model& model, const Variant& variant) {
  Graph graph(model.nodes.view());
  const Collision cell = collide(graph, model, variant);
  const int d = model.dimensions;
  Values changes;
  for (int i = 0; i < model.scalars(); ++i) {
    changes.push_back(cell.rest[i]);
    for (int k = i * d; k < (i + 1) * d; ++k) {
      changes.push_back(cell.even[k] - cell.odd[k]);
      changes.push_back(cell.even[k] + cell.odd[k]);
    }
  }
  const bool holds_solution = variant.forced && embed_solution(graph, declared, changes);

  // Regrouping moves work into the prologue, for which the interpreter has only so much room.
  const Values shorter =
      regrouped(changes, holds_solution ? Positions::separated : Positions::kept);
  Program program = assemble(model, shorter);
  if (!program.fits() || values_kept(program) > 768) program = assemble(model, changes);
  program.holds_solution = holds_solution;
  return program;
}

}  // namespace fluxlb::detail
