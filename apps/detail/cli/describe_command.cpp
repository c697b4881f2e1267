#include <fluxlb/apps/detail/cli/describe_command.hpp>

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <fluxlb/apps/detail/cli/derived_scheme.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>

namespace fluxlb::detail {
namespace {

constexpr const char* blocks_title = "Blocks of R, in the order in which they are solved";

struct SchemeSummary {
  std::string system;
  std::string scheme;
  std::string precision;
  std::string lattice;
  Geometry geometry = Geometry::cartesian;
  int scalars = 0;
  int operations = 0;
  int bytes = 0;  // each population is read once and written once

  std::string sentence() const {
    return fmt::format(
        "{} conserved scalar{} on {}{}, scheme {}, in {}: {} operations and {} bytes per cell",
        scalars, scalars == 1 ? "" : "s", lattice,
        geometry == Geometry::cartesian ? "" : fmt::format(" ({})", name_of(geometry)), scheme,
        precision, operations, bytes);
  }
};

std::string as_text(const SchemeSummary& summary, const Description& description) {
  std::string text = fmt::format("{}\n{}\n", summary.system, summary.sentence());
  for (const auto& [key, title, entries] : description.sections) {
    if (!entries.empty()) text += fmt::format("\n{}\n", title);
    std::size_t width = 0;
    for (const auto& entry : entries) width = std::max(width, entry.name.size());
    for (const auto& [name, value, dimension] : entries) {
      text += fmt::format("  {:{}} = {}", name, width, value);
      text += dimension.empty() ? "\n" : fmt::format("  [{}]\n", dimension);
    }
  }
  if (!description.blocks.empty()) text += fmt::format("\n{}\n", blocks_title);
  for (int number = 1; const auto& block : description.blocks) {
    text += fmt::format("  {}. {}\n", number++, fmt::join(block, ", "));
  }
  return text;
}

std::string as_latex(const SchemeSummary& summary, const Description& description) {
  std::string text =
      "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}\n";
  text += fmt::format("\\section*{{{}}}\n{}.\n", escape_latex(summary.system), summary.sentence());
  const auto add = [&](const std::string& title, const std::vector<std::string>& rows) {
    if (rows.empty()) return;
    text += fmt::format("\\subsection*{{{}}}\n\\begin{{align*}}\n  {}\n\\end{{align*}}\n", title,
                        fmt::join(rows, " \\\\\n  "));
  };
  for (const auto& [key, title, entries] : description.sections) {
    std::vector<std::string> rows;
    for (const auto& [name, value, dimension] : entries) {
      rows.push_back(fmt::format("{} &= {}", name, value));
      if (!dimension.empty()) rows.back() += fmt::format(" && [{}]", dimension);
    }
    add(title, rows);
  }
  std::vector<std::string> rows;
  for (const auto& block : description.blocks) {
    rows.push_back(fmt::format("{}.\\quad & {}", rows.size() + 1, fmt::join(block, ",\\; ")));
  }
  add(blocks_title, rows);
  return text + "\\end{document}\n";
}

std::string as_json(const SchemeSummary& summary, const Description& description) {
  using Json = nlohmann::ordered_json;
  Json json = {{"system", summary.system},       {"scheme", summary.scheme},
               {"precision", summary.precision}, {"lattice", summary.lattice},
               {"scalars", summary.scalars},     {"flops_per_cell", summary.operations},
               {"bytes_per_cell", summary.bytes}};
  json["geometry"] = name_of(summary.geometry);
  Json dimensions = Json::object();
  for (const auto& [key, title, entries] : description.sections) {
    json[key] = Json::object();
    for (const auto& [name, value, dimension] : entries) {
      json[key][name] = value;
      if (!dimension.empty()) dimensions[name] = dimension;
    }
  }
  json["dimensions"] = dimensions;
  json["blocks"] = description.blocks;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace

std::string describe(const CompiledSystem& system, Scheme scheme, Precision precision,
                     DescribeFormat format) {
  const CompiledScheme& compiled = system[scheme];
  const Model& model = *compiled.model;
  const bool single = precision == Precision::single_precision;
  const SchemeSummary summary{
      .system = model.name.chars,
      .scheme = in_words(scheme),
      .precision = in_words(precision),
      .lattice = fmt::format("D{}Q{}", model.dimensions, model.directions()),
      .geometry = model.geometry,
      .scalars = model.scalars(),
      .operations = compiled.bare[static_cast<int>(precision)].operations,
      .bytes = 2 * model.scalars() * model.directions() * (single ? 4 : 8)};
  if (format == DescribeFormat::latex)
    return as_latex(summary, description_of(model, Notation::latex));
  const Description description = description_of(model, Notation::text);
  return format == DescribeFormat::json ? as_json(summary, description)
                                        : as_text(summary, description);
}

}  // namespace fluxlb::detail
