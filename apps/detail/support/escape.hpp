// Keeping users' names text in the files that are written.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace fluxlb::detail {

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline constexpr auto xml_entities = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"\n", "&#10;"}});

inline std::string to_xml(std::string text) {
  for (const auto& [plain, entity] : xml_entities) text = replaced(text, plain, entity);
  return text;
}

inline std::string from_xml(std::string text) {
  for (auto k = xml_entities.size(); k-- > 0;) {
    text = replaced(text, xml_entities[k].second, xml_entities[k].first);
  }
  return text;
}

/// A name that a spreadsheet would take for a formula gets an apostrophe in front.
inline std::string csv_header(const std::vector<std::string>& names) {
  std::string line;
  for (std::string name : names) {
    if (name.find_first_of("=+-@") == 0) name.insert(0, 1, '\'');
    const bool plain = name.find_first_of(",\"\r\n") == std::string::npos;
    line += plain ? name : '"' + replaced(name, "\"", "\"\"") + '"';
    line += ',';
  }
  line.back() = '\n';
  return line;
}

}  // namespace fluxlb::detail
