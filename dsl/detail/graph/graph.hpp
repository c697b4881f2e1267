// A hash-consed expression graph, for use at compile time and at run time alike. Equal
// subexpressions are one node, and every node comes after its operands.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include <fluxlb/dsl/detail/graph/node.hpp>

namespace fluxlb::detail {

/// A map from small integers to integers, zero where unset. It grows by pages, which a constant
/// evaluation zeroes in one go; it would fill a vector element by element.
class Table {
 public:
  constexpr Table() = default;
  constexpr Table(const Table& other)
      : pages_(other.pages_), first_(pages_.data()), capacity_(other.capacity_) {}
  constexpr Table& operator=(const Table& other) {
    if (this == &other) return *this;
    pages_ = other.pages_;
    first_ = pages_.data();
    capacity_ = other.capacity_;
    return *this;
  }
  constexpr ~Table() = default;

  constexpr int& operator[](int key) {
    while (key >= capacity_) {
      pages_.emplace_back();
      first_ = pages_.data();
      capacity_ += page_size;
    }
    return first_[key / page_size].entries[key % page_size];
  }

 private:
  static constexpr int page_size = 1024;
  struct Page {
    int entries[page_size]{};
  };
  std::vector<Page> pages_;
  Page* first_ = nullptr;  // a constant evaluation indexes a pointer much faster than a vector
  int capacity_ = 0;
};

class Graph;

/// A scalar expression. algebra.hpp has its operators.
struct Value {
  Graph* graph = nullptr;
  int id = 0;

  constexpr Node node() const;
  /// Operand 0, 1 or 2.
  constexpr Value operand(int k) const;
  constexpr bool uses(Kinds leaves) const;
  constexpr bool is_uniform() const { return !uses(~uniform_kinds); }
  constexpr bool is_zero() const { return id == 0; }
  constexpr bool is_one() const { return id == 1; }
};

using Values = std::vector<Value>;

class Graph {
 public:
  constexpr Graph() {
    nodes_.reserve(4096);
    constant(0);
    constant(1);
  }
  /// Starts from another graph's nodes, which keep their indices.
  constexpr explicit Graph(std::span<const Node> nodes) : Graph() {
    for (const Node& node : nodes) insert(node);
  }
  // Values point to their graph.
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  constexpr ~Graph() = default;

  constexpr Value operator[](int id) { return {this, id}; }
  constexpr std::span<const Node> nodes() const { return nodes_; }

  constexpr Value zero() { return {this, 0}; }
  constexpr Value one() { return {this, 1}; }
  constexpr Value constant(double number) { return insert({.number = number == 0 ? 0.0 : number}); }
  constexpr Value leaf(Op op, int a = 0, int b = 0) {
    return insert({.op = op, .a = a, .b = b, .uses = 1U << static_cast<unsigned>(op)});
  }
  /// An operation exactly as given, with no simplification.
  constexpr Value raw(Op op, int a, int b = 0, int c = 0) {
    Kinds uses = first_[a].uses;
    if (op >= Op::partial && op <= Op::rate) uses |= kinds(op);
    if (op >= Op::add) uses |= first_[b].uses;
    if (op == Op::select) uses |= first_[c].uses;
    return insert({.op = op, .a = a, .b = b, .c = c, .uses = uses});
  }

 private:
  friend struct Value;
  static constexpr unsigned buckets = 4093;

  constexpr Value insert(const Node& node) {
    const auto bits = std::bit_cast<std::uint64_t>(node.number);
    const std::uint64_t hash = static_cast<std::uint64_t>(node.op) * 131 + node.a * 8191ULL +
                               node.b * 524287ULL + node.c * 31ULL + bits % buckets;
    int& head = heads_[static_cast<int>(hash % buckets)];
    for (int link = head; link != 0; link = next_[link - 1]) {
      const Node& old = first_[link - 1];
      if (old.a == node.a && old.b == node.b && old.op == node.op && old.c == node.c &&
          old.number == node.number) {
        return {this, link - 1};
      }
    }
    nodes_.push_back(node);
    first_ = nodes_.data();
    next_[size_] = head;
    head = ++size_;
    return {this, size_ - 1};
  }

  std::vector<Node> nodes_;
  const Node* first_ = nullptr;  // as in Table
  int size_ = 0;
  Table heads_;  // index + 1 of each bucket's latest node
  Table next_;   // index + 1 of the node before it in its bucket
};

constexpr Node Value::node() const { return graph->first_[id]; }
constexpr bool Value::uses(Kinds leaves) const { return (graph->first_[id].uses & leaves) != 0; }
constexpr Value Value::operand(int k) const {
  const Node& self = graph->first_[id];
  return {graph, k == 0 ? self.a : k == 1 ? self.b : self.c};
}

}  // namespace fluxlb::detail
