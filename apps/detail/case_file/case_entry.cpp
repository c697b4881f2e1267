#include <fluxlb/apps/detail/case_file/case_entry.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

using Kind = CaseEntry::Kind;

void require_kind(const CaseEntry& entry, Kind kind) {
  constexpr std::array words{"a table",        "a list",        "a number",
                             "text in quotes", "true or false", "a date"};
  if (entry.kind == kind) return;
  entry.fail(fmt::format("expected {}, but found {}", words[static_cast<int>(kind)],
                         words[static_cast<int>(entry.kind)]));
}

std::string key_within(const CaseEntry& table, const std::string& member) {
  return table.key.empty() ? member : table.key + "." + member;
}

}  // namespace

void CaseEntry::fail(const std::string& cause) const { throw InputError(key, cause); }

const std::vector<CaseEntry>& CaseEntry::members() const {
  require_kind(*this, Kind::table);
  return children;
}

const CaseEntry* CaseEntry::find(const std::string& member) const {
  const auto found = std::ranges::find(members(), member, &CaseEntry::name);
  return found == children.end() ? nullptr : &*found;
}

const CaseEntry& CaseEntry::at(const std::string& member) const {
  const CaseEntry* found = find(member);
  if (found == nullptr) throw InputError(key_within(*this, member), "missing, but required");
  return *found;
}

void CaseEntry::allow(const std::vector<std::string>& names) const {
  for (const CaseEntry& member : members()) {
    if (std::ranges::count(names, member.name) == 0) {
      member.fail(unknown_name("key", member.name, names));
    }
  }
}

std::vector<CaseEntry> CaseEntry::items() const {
  return kind == Kind::list ? children : std::vector{*this};
}

const std::string& CaseEntry::text() const {
  require_kind(*this, Kind::text);
  return characters;
}

std::vector<std::string> CaseEntry::texts() const {
  std::vector<std::string> result;
  for (const CaseEntry& item : items()) {
    if (std::ranges::count(result, item.text()) == 0) result.push_back(item.text());
  }
  return result;
}

bool CaseEntry::flag() const {
  if (kind == Kind::text) fail("expected true or false, in lower case and without quotes");
  require_kind(*this, Kind::flag);
  return value != 0;
}

double CaseEntry::number(const Constants& constants) const {
  if (kind != Kind::text) require_kind(*this, Kind::number);
  const double result = kind == Kind::text ? HostFormula(characters, constants, {}, key)() : value;
  if (!std::isfinite(result)) {
    fail(
        fmt::format("must be a finite number, but is {}", std::isnan(result) ? "NaN" : "infinite"));
  }
  return result;
}

double CaseEntry::positive(const Constants& constants) const {
  const double result = number(constants);
  if (result <= 0) fail(fmt::format("must be positive, not {}", result));
  return result;
}

int CaseEntry::count(const Constants& constants, int most) const {
  const double result = number(constants);
  const double whole = std::round(result);
  if (whole < 1 || whole > most || std::abs(result - whole) > 1e-12 * whole) {
    fail(fmt::format("must be a whole number from 1 to {}, not {}", most, result));
  }
  return static_cast<int>(whole);
}

std::vector<double> CaseEntry::numbers(const Constants& constants) const {
  std::vector<double> result;
  for (const CaseEntry& item : items()) result.push_back(item.number(constants));
  return result;
}

std::vector<double> CaseEntry::coordinates(const Constants& constants, int dimensions) const {
  std::vector<double> result = numbers(constants);
  if (kind != Kind::list && result[0] == 0) result.resize(dimensions);
  require_axes(std::ssize(result), dimensions);
  return result;
}

void CaseEntry::require_axes(std::ptrdiff_t count, int dimensions) const {
  if (count == dimensions) return;
  fail(fmt::format("needs one number for each axis of this {}D system, but has {}{}", dimensions,
                   count, count > dimensions ? comma_advice : ""));
}

const std::string& place_of(const CaseEntry& root, const std::string& key) {
  const CaseEntry* nearest = nullptr;
  for (const CaseEntry& child : root.children) {
    if (root.kind != Kind::table || !(key + ".").starts_with(child.key + ".")) continue;
    if (nearest == nullptr || child.key.size() > nearest->key.size()) nearest = &child;
  }
  return nearest != nullptr ? place_of(*nearest, key) : root.place;
}

}  // namespace fluxlb::detail
