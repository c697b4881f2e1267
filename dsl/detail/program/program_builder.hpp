// From expressions to instructions.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/program/instruction.hpp>
#include <fluxlb/dsl/detail/program/instruction_order.hpp>
#include <fluxlb/dsl/detail/program/variation.hpp>
#include <fluxlb/dsl/detail/scheme/limiter.hpp>

namespace fluxlb::detail {

/// Gathers instructions, and then writes them to the program in a good order.
class ProgramBuilder {
 public:
  constexpr explicit ProgramBuilder(Program& program) : program_(program) { add({}); }

  /// Writes the code that gives each Op::forcing its value. It shares no instruction with the rest.
  /// Call it first.
  constexpr void begin_with(const Values& solution) {
    std::vector<int> results;
    for (const Value x : solution) results.push_back(emit(x));
    for (const int number : results) write(number);
    for (Task& task : tasks_) task = {};
    program_.solution_code = program_.code.size();
    for (int table = 0; table < tables; ++table)
      program_.solution_entries[table] = program_.hoisted[table].size();
    program_.operations = 0;
    emitted_ = Table();
    for (int k = 0; k < std::ssize(solution); ++k)
      emitted_[solution[k].graph->leaf(Op::forcing, k).id] = results[k];
  }

  /// Sets aside what only the limiter's share needs. Call it before anything else is emitted.
  constexpr void set_aside(const Limit& limit, Values others) {
    if (access_of(limit.share) != Access::compute) return;
    others.push_back(limit.margin);
    Table shared;
    shared[limit.share.id] = 1;
    const auto mark = [&](const auto& self, Value x) -> void {
      if (shared[x.id]++ != 0) return;
      for (int k = 0; k < arity(x.node().op); ++k) self(self, x.operand(k));
    };
    for (const Value x : others) mark(mark, x);
    shared[limit.share.id] = 0;

    const auto visit = [&](const auto& self, Value x) -> void {
      if (set_aside_[x.id] != 0) return;
      if (shared[x.id] != 0 || access_of(x) != Access::compute) return rare_inputs_.push_back(x);
      set_aside_[x.id] = 1;
      for (int k = 0; k < arity(x.node().op); ++k) self(self, x.operand(k));
    };
    visit(visit, limit.share);
    margin_ = emit(limit.margin);
    share_ = emit(limit.share);
    // To the scheduler it is one step, which follows the margin.
    tasks_[share_] = {{margin_}, 1, 1};
  }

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
      if (node.op != Op::negate && set_aside_[x.id] == 0) ++program_.operations;
    } else {
      auto& table = program_.hoisted[static_cast<int>(instruction.access)];
      instruction.first = table.size();
      table.push_back(hoist(x));
    }
    const int number = add(instruction);
    if (set_aside_[x.id] != 0) tasks_[number] = {};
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
    if (number != share_) return write_after_operands(number);
    const int margin = write(margin_);
    for (const Value input : rare_inputs_) write(emitted_[input.id]);
    const int first = program_.code.size() + 1;
    program_.rare = {margin, first, write_after_operands(number)};
    return program_.rare.last;
  }
  constexpr int write_after_operands(int number) {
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
  Table set_aside_;  // by node
  Values rare_inputs_;
  int margin_ = 0;  // numbers in the draft
  int share_ = 0;
};

}  // namespace fluxlb::detail
