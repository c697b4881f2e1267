// Orders a cell's operations for a processor with few registers and a long pipeline. Each turn
// takes the ready operation that frees the most values and waits the least for its operands.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/graph/node.hpp>

namespace fluxlb::detail {

/// Tasks refer to earlier ones, by index.
struct Task {
  int operands[3]{};
  int operand_count = 0;
  int latency = 0;  // in cycles; a load, which is folded into its user, has none
};

constexpr int latency_of(Op op) {
  if (op == Op::reciprocal || op == Op::sqrt) return 11;
  return op == Op::multiply ? 2 : op == Op::negate ? 1 : 3;  // a product is often fused
}

class Scheduler {
 public:
  constexpr explicit Scheduler(const std::vector<Task>& tasks)
      : states_(tasks.size()), users_(tasks.size()) {
    State* state = states_.data();
    for (int i = static_cast<int>(tasks.size()) - 1; i >= 0; --i) {
      state[i].task = tasks[i];
      state[i].height += tasks[i].latency;
      for (int k = 0; k < state[i].task.operand_count; ++k) {
        const int operand = state[i].task.operands[k];
        users_[operand].push_back(i);
        ++state[operand].readers;
        if (state[operand].height < state[i].height) state[operand].height = state[i].height;
        if (tasks[operand].latency > 0) ++state[i].waiting;
      }
      if (state[i].waiting == 0 && tasks[i].latency > 0) ready_.push_back(i);
    }
  }

  /// All tasks but the loads.
  constexpr std::vector<int> order() {
    std::vector<int> order;
    while (!ready_.empty()) {
      int& best = best_ready();
      order.push_back(best);
      best = ready_.back();
      ready_.pop_back();
      issue(order.back());
    }
    return order;
  }

 private:
  static constexpr int issue_width = 3;  // time counts in issue slots
  static constexpr int recently = 10;    // turns for which a value is likely still in a register

  struct State {
    Task task;
    int height = 0;    // cycles from its start to the end of the program
    int readers = 0;   // that are yet to come
    int waiting = 0;   // operands that are yet to come
    int earliest = 0;  // the time at which its operands are done
    int touched = -recently;
  };

  // The weights were fitted on the shipped systems. This loop is most of the cost of a constant
  // evaluation, so it goes through plain pointers.
  constexpr int& best_ready() {
    const State* state = states_.data();
    int* best = ready_.data();
    int best_score = -(1 << 30);
    for (int *each = best, *end = best + ready_.size(); each != end; ++each) {
      const State& own = state[*each];
      int score = own.height - *each / 5 - (own.readers > 0 ? 100 : 0);
      if (own.earliest > now_) score -= 13 * (own.earliest - now_);
      for (int k = 0; k < own.task.operand_count; ++k) {
        const State& operand = state[own.task.operands[k]];
        score += (operand.readers == 1 ? 100 : 0) + (turn_ - operand.touched < recently ? 50 : 0);
      }
      if (score > best_score) {
        best_score = score;
        best = each;
      }
    }
    return *best;
  }

  constexpr void issue(int index) {
    State* state = states_.data();
    State& own = state[index];
    const int start = own.earliest > now_ ? own.earliest : now_;
    // Out-of-order execution hides a short wait.
    now_ = start - 4 * issue_width > now_ ? start - 4 * issue_width : now_ + 1;
    own.touched = ++turn_;
    for (int k = 0; k < own.task.operand_count; ++k) {
      --state[own.task.operands[k]].readers;
      state[own.task.operands[k]].touched = turn_;
    }
    const int done = start + issue_width * own.task.latency;
    for (const int user : users_[index]) {
      if (state[user].earliest < done) state[user].earliest = done;
      if (--state[user].waiting == 0) ready_.push_back(user);
    }
  }

  std::vector<State> states_;
  std::vector<std::vector<int>> users_;
  std::vector<int> ready_;
  int now_ = 0;
  int turn_ = 0;
};

}  // namespace fluxlb::detail
