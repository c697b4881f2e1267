// A case file as a tree of entries that know their keys and where they were written. Mistakes throw
// InputError at the entry's key.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/support/host_formula.hpp>
#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

inline constexpr int max_case_mebibytes = 1;
inline constexpr int max_case_line = 8192;

struct CaseEntry {
  enum class Kind { table, list, number, text, flag, date };

  Kind kind = Kind::table;
  std::string name;
  std::string key;    // "boundary.y_max.u"; a list's items share its key
  std::string place;  // "cavity.toml:12"
  double value = 0;   // of a number or a flag
  std::string characters;
  std::vector<CaseEntry> children;  // in the order of the file

  [[noreturn]] void fail(const std::string& cause) const;

  /// The members of a table.
  const std::vector<CaseEntry>& members() const;
  const CaseEntry* find(const std::string& member) const;
  const CaseEntry& at(const std::string& member) const;
  /// Refuses any other member.
  void allow(const std::vector<std::string>& names) const;

  /// The items of a list. Anything else counts as a list of itself.
  std::vector<CaseEntry> items() const;
  const std::string& text() const;
  std::vector<std::string> texts() const;
  bool flag() const;

  /// Numbers are finite, and may be formulas in the constants.
  double number(const Constants& constants) const;
  double positive(const Constants& constants) const;
  int count(const Constants& constants, int most) const;
  std::vector<double> numbers(const Constants& constants) const;
  /// One number for each axis.
  std::vector<double> coordinates(const Constants& constants, int dimensions) const;
  void require_axes(std::ptrdiff_t count, int dimensions) const;
};

/// Throws InputError, with the file and line, if it is not TOML.
CaseEntry parse_case_file(const std::string& path);

/// Carries out `--set KEY=VALUE`. The value is TOML; brackets and quotes may be left out.
void override_entry(CaseEntry& root, const std::string& key, const std::string& value);

/// The place of the entry with this key, or else of the nearest table that would hold it.
const std::string& place_of(const CaseEntry& root, const std::string& key);

}  // namespace fluxlb::detail
