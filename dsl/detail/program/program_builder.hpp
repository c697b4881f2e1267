// From expressions to instructions.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/graph/algebra.hpp>
#include <fluxlb/dsl/detail/program/instruction.hpp>
#include <fluxlb/dsl/detail/program/instruction_order.hpp>
#include <fluxlb/dsl/detail/program/variation.hpp>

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

  /// Gives the values that are `usual` unless the margin is negative, and `rare` then. What only
  /// those need is set aside. Call it before anything else is emitted.
  constexpr Values set_aside(Value margin, Values usual, const Values& rare) {
    if (access_of(margin) != Access::compute) return rare;
    Table shared;
    const auto mark = [&](const auto& self, Value x) -> void {
      if (shared[x.id]++ != 0) return;
      for (int k = 0; k < arity(x.node().op); ++k) self(self, x.operand(k));
    };
    mark(mark, margin);
    for (const Value x : usual) mark(mark, x);

    const auto visit = [&](const auto& self, Value x) -> void {
      if (set_aside_[x.id] != 0 || shared[x.id] != 0 || access_of(x) != Access::compute) return;
      set_aside_[x.id] = 1;
      for (int k = 0; k < arity(x.node().op); ++k) self(self, x.operand(k));
    };
    const Value is_rare = apply(Op::less, margin, margin.graph->zero());
    for (std::size_t k = 0; k < usual.size(); ++k) {
      if (usual[k].id == rare[k].id) continue;
      usual[k] = margin.graph->raw(Op::select, is_rare.id, rare[k].id, usual[k].id);
      if (set_aside_[usual[k].id] == 0) choices_.push_back(usual[k]);
      visit(visit, usual[k]);
    }
    margin_ = emit(margin);
    return usual;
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
    if (!choices_.empty()) return write_with_rare_code(order);
    for (const int number : order) write(number);
  }

 private:
  /// What both paths need, then each path's own part, then the stores.
  constexpr void write_with_rare_code(const std::vector<int>& order) {
    Table is_early;
    const auto mark = [&](const auto& self, int number) -> void {
      if (number == 0 || is_early[number]++ != 0) return;
      for (const int operand : {draft_[number].a, draft_[number].b, draft_[number].c})
        self(self, operand);
    };
    mark(mark, margin_);
    for (const Value choice : choices_) {
      for (int k = 0; k < 2; ++k) mark(mark, emitted_[choice.operand(k).id]);
    }
    for (const Instruction& each : draft_) {
      for (const int change : {each.a, each.b}) {
        if (each.access >= Access::rest && !is_choice(change)) mark(mark, change);
      }
    }
    for (const int number : order) {
      if (is_early[number] != 0) write(number);
    }
    RareCode& rare = program_.rare;
    rare.margin = write(margin_);
    for (int number = 1; number < std::ssize(draft_); ++number) {
      if (is_early[number] != 0 && draft_[number].access != Access::compute) write(number);
    }

    rare.usual = program_.code.size() + 1;
    for (const int number : order) {
      if (draft_[number].access == Access::compute) write(number);
    }
    for (const Value choice : choices_) write(emitted_[choice.operand(2).id]);
    rare.first = program_.code.size() + 1;
    for (const Value choice : choices_) {
      for (int k = 0; k < 2; ++k) write(emitted_[choice.operand(k).id]);
    }
    rare.choices = program_.code.size() + 1;
    for (const Value choice : choices_) rare.last = write(emitted_[choice.id]);
    for (int number = 1; number < std::ssize(draft_); ++number) {
      if (draft_[number].access >= Access::rest) write(number);
    }
  }

  constexpr bool is_choice(int number) {
    return std::ranges::any_of(choices_,
                               [&](Value choice) { return emitted_[choice.id] == number; });
  }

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
  Table set_aside_;  // by node

  Values choices_;
  int margin_ = 0;  // its number in the draft
};

}  // namespace fluxlb::detail
