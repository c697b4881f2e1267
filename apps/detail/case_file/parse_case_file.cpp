// From TOML to entries. No other file sees the parser.
#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include <fluxlb/apps/detail/case_file/case_entry.hpp>
#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/backends/detail/formula/tokens.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

using Kind = CaseEntry::Kind;
constexpr const char* command_line = "--set";
constexpr int max_depth = 16;

/// `file` is empty on the command line.
CaseEntry convert(const toml::node& node, const std::string& name, const std::string& key,
                  const std::string& file, int depth) {
  CaseEntry entry;
  entry.name = name;
  entry.key = key;
  entry.place = file.empty() ? command_line : fmt::format("{}:{}", file, node.source().begin.line);
  if (depth > max_depth) {
    throw InputError(
        fmt::format("{}: tables and lists nest more than {} deep", entry.place, max_depth));
  }
  if (const toml::table* table = node.as_table()) {
    std::vector<std::pair<std::string, const toml::node*>> members;
    for (const auto& [member, child] : *table) members.emplace_back(member.str(), &child);
    std::ranges::stable_sort(members, {},
                             [](const auto& m) { return m.second->source().begin.line; });
    for (const auto& [member, child] : members) {
      const std::string child_key = key.empty() ? member : fmt::format("{}.{}", key, member);
      entry.children.push_back(convert(*child, member, child_key, file, depth + 1));
    }
  } else if (const toml::array* list = node.as_array()) {
    entry.kind = Kind::list;
    for (const toml::node& item : *list) {
      entry.children.push_back(convert(item, name, key, file, depth + 1));
    }
  } else if (const auto* text = node.as_string()) {
    entry.kind = Kind::text;
    entry.characters = text->get();
  } else if (const auto* flag = node.as_boolean()) {
    entry.kind = Kind::flag;
    entry.value = flag->get() ? 1 : 0;
  } else if (const auto* whole = node.as_integer()) {
    entry.kind = Kind::number;
    entry.value = static_cast<double>(whole->get());
  } else {
    entry.kind = node.is_number() ? Kind::number : Kind::date;
    entry.value = node.value_or(0.0);
  }
  if (!file.empty() && (name + entry.characters).find(undecodable) != std::string::npos) {
    throw InputError(entry.place + ": this text is not Unicode; save the file as UTF-8");
  }
  return entry;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// What is wrong with the values of a line, outside quotes and comments, if that can be told.
std::string slip_in_values(std::string_view values) {
  const auto is_digit = [&](std::size_t k) {
    return k < values.size() && values[k] >= '0' && values[k] <= '9';
  };
  int lists = 0;
  char quote = 0;
  for (std::size_t k = 1; k < values.size() && (quote != 0 || values[k] != '#'); ++k) {
    const char c = values[k];
    const std::string_view rest = values.substr(k);
    if (c == quote || (quote == 0 && (c == '"' || c == '\''))) quote = quote == 0 ? c : '\0';
    if (quote != 0) continue;
    lists += static_cast<int>(c == '[') - static_cast<int>(c == ']');
    if (c == ',' && is_digit(k - 1) && is_digit(k + 1) &&
        (lists == 0 || (values[k + 1] == '0' && is_digit(k + 2)))) {
      return "the decimal mark is a point, and a list goes in square brackets";
    }
    const bool in_word = std::isalnum(static_cast<unsigned char>(values[k - 1])) != 0 ||
                         values[k - 1] == '.' || values[k - 1] == '_';
    if (in_word && static_cast<unsigned char>(c) < 128) continue;
    for (const char* flag : {"True", "TRUE", "False", "FALSE"}) {
      if (rest.starts_with(flag)) return "write true and false in lower case";
    }
    if (const std::string advice = respelling(rest); !advice.empty()) {
      const bool is_number =
          advice.ends_with("'-'") || advice.find("exponent") != std::string::npos;
      return is_number ? advice : advice + "; formulas go in quotes";
    }
  }
  return "";
}

/// For the slips that TOML's own message does not explain.
std::string advice(const std::string& line) {
  const auto has = [&line](const char* part) { return line.find(part) != std::string::npos; };
  if (has("\xE2\x80\x9C") || has("\xE2\x80\x9D")) return " (quotation marks must be straight)";
  if (has("\\")) return " (put a path with backslashes in single quotes)";
  if (!has("=")) return "";
  const std::string slip = slip_in_values(std::string_view(line).substr(line.find('=')));
  if (!slip.empty()) return " (" + slip + ")";
  return has("\"") ? "" : " (formulas and names go in quotes; write .5 as 0.5)";
}

CaseEntry parse_value(const std::string& name, const std::string& key, const std::string& value) {
  for (const std::string& spelling : {value, "[" + value + "]"}) {
    try {
      const toml::table table = toml::parse("value = " + spelling);
      if (!value.empty()) return convert(*table.get("value"), name, key, "", 0);
    } catch (const toml::parse_error&) {
      continue;
    }
  }
  // Bare words and formulas, parted by the commas outside brackets.
  toml::array items;
  std::string item;
  int depth = 0;
  for (const char c : value + ",") {
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (c == ',' && depth == 0) {
      items.push_back(std::exchange(item, ""));
    } else {
      item += c;
    }
  }
  if (items.size() > 1 && depth == 0) return convert(items, name, key, "", 0);
  return convert(toml::value<std::string>(value), name, key, "", 0);
}

}  // namespace

CaseEntry parse_case_file(const std::string& path) {
  const std::string text = decode_text(read_file(path, max_case_mebibytes));
  if (text.find('\0') != std::string::npos) throw InputError(path + " is no text file");
  const std::vector<std::string> lines = lines_of(text);
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (std::ssize(lines[k]) <= max_case_line) continue;
    throw InputError(fmt::format("{}:{}: a line may have {} bytes, and this one has {}", path,
                                 k + 1, max_case_line, lines[k].size()));
  }
  try {
    CaseEntry root = convert(toml::parse(text), "", "", path, 0);
    root.place = path;
    return root;
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw InputError(fmt::format("{}:{}: {}{}", path, line, error.description(),
                                 line - 1 < lines.size() ? advice(lines[line - 1]) : ""));
  }
}

void override_entry(CaseEntry& root, const std::string& key, const std::string& value) {
  if (std::ranges::count(key, '.') > max_depth || std::ssize(value) > max_case_line) {
    throw InputError(fmt::format("{}: the key is too deep or the value too long", command_line));
  }
  CaseEntry* entry = &root;
  std::istringstream parts(key);
  for (std::string name; std::getline(parts, name, '.');) {
    if (entry->kind != Kind::table) {
      throw InputError(fmt::format("{}: {} is no table", command_line, entry->key));
    }
    auto found = std::ranges::find(entry->children, name, &CaseEntry::name);
    if (found == entry->children.end()) {
      const std::string child = entry->key.empty() ? name : fmt::format("{}.{}", entry->key, name);
      found = entry->children.insert(found, convert(toml::table(), name, child, "", 0));
    }
    entry = &*found;
  }
  *entry = parse_value(entry->name, entry->key, value);
}

}  // namespace fluxlb::detail
