#include <fluxlb/backends/detail/boundary/device_rules.hpp>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include <fluxlb/backends/detail/interpreter/source_text.hpp>
#include <fluxlb/backends/detail/platform/region.hpp>

namespace fluxlb::detail {
namespace {

/// The kernel's data has so many pointers for each group, in the order in which they are named
/// here.
constexpr int pointers_in_group = 6;
constexpr const char* rule_pattern = R"(
FUNCTION void rule_{group}(long long link, void* const* data, double time) {{
  const {real}* populations = static_cast<const {real}*>(data[0]);
  const long long* slots = static_cast<const long long*>(data[1]);
  const double* const* rows = static_cast<const double* const*>(data[2]);
  const double* numbers = static_cast<const double*>(data[3]);
  double* results = static_cast<double*>(data[4]);
  double* means = static_cast<double*>(data[5]);
  const auto input = [&](int row) {{ return rows[row][link]; }};
  const auto population = [&](long long scalar, long long direction) {{
    return populations[slots[direction * {links} + link] + scalar * {scalar_stride}];
  }};
  const auto result = [&](long long k) -> double& {{
    return k < {first_mean} ? results[k * {stride} + link] : means[(k - {first_mean}) * {links} + link];
  }};
{statements}}}
)";

/// The compiler takes milliseconds for each operation, which a short run would never win back.
std::int64_t steps_before_compiling(std::int64_t operations) {
  const char* given = std::getenv("FLUXLB_INTERPRETED_STEPS");
  return given != nullptr ? std::strtoll(given, nullptr, 10) : 10 * operations;
}

/// By direction and link.
std::vector<Index> slots_of(const Links& links, const Layout& layout, int parity) {
  std::vector<Index> slots;
  for (int q = 0; q <= 2 * layout.dimensions; ++q) {
    for (const Cell& cell : links.cells) slots.push_back(layout.slot(q, parity, cell.data()));
  }
  return slots;
}

}  // namespace

DeviceRules::DeviceRules(Subdomain& domain, std::vector<Group> groups, const Buffer* results)
    : domain_(domain), groups_(std::move(groups)), results_(results) {
  std::vector<LinkTask> tasks;
  std::int64_t operations = 0;
  for (const Group& group : groups_) {
    const Job job = group.job->job();
    tasks.push_back({job.code, job.sites, {group.outputs[0], group.outputs[1]}});
    links_ += job.sites.size();
    operations += job.code.size;
  }
  if (!domain.steps_to_interpret) domain.steps_to_interpret = steps_before_compiling(operations);
  tasks_ = Buffer("fluxlb::link_tasks", tasks);
}

void DeviceRules::evaluate(int parity, double time) {
  if (kernel_) return kernel_->launch(links_, data_[parity].data<void*>(), time);
  Frame frame = domain_.frame;
  frame.parity = parity;
  frame.time = time;
  const std::int64_t steps_left = domain_.steps_to_interpret.value_or(-1);
  if (steps_left == 0) {
    const LinkMemories before = memories_of(domain_.links);
    try {
      compile();
      if (agrees_with_interpreter(frame)) return;
      throw std::runtime_error("they differ from the interpreted ones");
    } catch (const std::runtime_error& error) {
      fmt::print(stderr, "the boundaries' rules are not compiled, which slows each step: {}\n",
                 error.what());
    }
    kernel_.reset();
    restore_memories(domain_.links, before);
  }
  domain_.steps_to_interpret = steps_left - 1;
  interpret_all_links(tasks_.data<LinkTask>(), links_, frame);
}

void DeviceRules::compile() {
  const Region region("fluxlb::compile_rules");
  const Frame& frame = domain_.frame;
  std::string rules = source_preamble;
  std::string choice;
  std::vector<const void*> data[2];
  Index first = 0;
  for (int g = 0; const Group& group : groups_) {
    const SourceText text = source_text_of(group.job->routine());
    const LinkOutput& output = group.outputs[0];
    rules += fmt::format(fmt::runtime(rule_pattern), fmt::arg("group", g),
                         fmt::arg("real", frame.populations.single ? "float" : "double"),
                         fmt::arg("links", output.links), fmt::arg("stride", output.stride),
                         fmt::arg("scalar_stride", frame.layout.scalar_stride),
                         fmt::arg("first_mean", output.first_mean),
                         fmt::arg("statements", text.statements));
    choice += fmt::format("  if (i < {}) return rule_{}(i - {}, data + {}, time);\n",
                          first + output.links, g, first, g * pointers_in_group);
    first += output.links;
    ++g;

    const void* numbers = held_.emplace_back("fluxlb::rule_numbers", text.numbers).data();
    for (const int parity : {0, 1}) {
      held_.emplace_back("fluxlb::link_slots", slots_of(*group.links, frame.layout, parity));
      data[parity].insert(data[parity].end(), {frame.populations.data, held_.back().data(),
                                               group.job->job().sites.input_rows, numbers,
                                               group.outputs[parity].results, output.means});
    }
  }
  for (const int parity : {0, 1}) data_[parity] = Buffer("fluxlb::rule_data", data[parity]);
  kernel_.emplace(rules + "FUNCTION void work(long long i, void* const* data, double time) {\n" +
                  choice + "}\n");
}

bool DeviceRules::agrees_with_interpreter(const Frame& frame) const {
  const auto outcome = [&] {
    std::vector<double> all = results_[frame.parity].download<double>();
    for (const std::vector<double>& memory : memories_of(domain_.links))
      all.insert(all.end(), memory.begin(), memory.end());
    return all;
  };
  const LinkMemories before = memories_of(domain_.links);
  kernel_->launch(links_, data_[frame.parity].data<void*>(), frame.time);
  const std::vector<double> compiled = outcome();
  restore_memories(domain_.links, before);
  interpret_all_links(tasks_.data<LinkTask>(), links_, frame);
  return std::memcmp(compiled.data(), outcome().data(), compiled.size() * sizeof(double)) == 0;
}

}  // namespace fluxlb::detail
