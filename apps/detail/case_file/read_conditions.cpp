// The tables of a case that hold formulas. The solver checks what they mean.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include <fluxlb/apps/detail/case_file/case_reader.hpp>
#include <fluxlb/apps/detail/case_file/state_from_arrays.hpp>
#include <fluxlb/apps/detail/io/stored_array.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/apps/read_array.hpp>
#include <fluxlb/backends/detail/storage/measures.hpp>

namespace fluxlb::detail {
namespace {

using Kind = CaseEntry::Kind;

/// A tensor's rows follow each other.
std::vector<Formula> read_formulas(const CaseEntry& entry) {
  if (entry.kind == Kind::text) return {entry.text()};
  if (entry.kind != Kind::list) return {entry.number({})};
  if (entry.children.empty()) entry.fail("the list is empty");
  std::vector<Formula> formulas;
  for (const CaseEntry& item : entry.children) {
    for (const Formula& formula : read_formulas(item)) formulas.push_back(formula);
  }
  return formulas;
}

std::vector<Formula> read_from_file(const CaseContext& context, const CaseEntry& file,
                                    const std::string& name) {
  return at_key(file.key, [&] { return read_array(context.file(file), name, context.grid); });
}

std::vector<Formula> read_values(const CaseContext& context, const CaseEntry& entry) {
  if (entry.kind != Kind::table) return read_formulas(entry);
  entry.allow({"file", "name"});
  const CaseEntry* name = entry.find("name");
  return read_from_file(context, entry.at("file"), name != nullptr ? name->text() : entry.name);
}

/// Those of fields and quantities, and of their components.
Names state_names(const Model& model) {
  Names names = joined(fields_and_quantities(model),
                       joined(scalar_names(model.fields, model.components),
                              scalar_names(model.quantities, model.components)));
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

Formulas read_initial(const CaseContext& context, const CaseEntry& table) {
  Formulas initial;
  const CaseEntry* file = table.find("file");
  if (file == nullptr || std::ranges::count(state_names(context.model), "file") > 0) {
    for (const CaseEntry& entry : table.members())
      initial[entry.name] = read_values(context, entry);
    return initial;
  }
  if (table.members().size() > 1) {
    file->fail(
        "gives the whole state, so it must stand alone; for one field, write NAME = { file "
        "= \"...\" }");
  }
  const Names stored =
      at_key(file->key, [&] { return open_arrays(context.file(*file), context.grid).names; });
  for (const std::string& name : fixing_names(context.model, stored)) {
    initial[name] = read_from_file(context, *file, name);
  }
  if (initial.empty()) {
    file->fail(
        fmt::format("the arrays of {} ({}) do not fix the state ({}); give each entry on its own, "
                    "as NAME = {{ file = \"...\" }} or a formula",
                    file->text(), fmt::join(stored, ", "),
                    fmt::join(symbol_names(context.model.fields), ", ")));
  }
  return initial;
}

Boundary read_boundary(const CaseContext& context, const CaseEntry& table, bool of_solid) {
  Names keys = joined({"type", "flux", "no_flux", "absorbing", "averaging_time"},
                      state_names(context.model));
  if (of_solid) keys.emplace_back("shape");
  table.allow(keys);
  // A field or a quantity may have a keyword's name, which is then among the keys twice.
  const auto is_keyword = [&](const std::string& name) {
    return std::ranges::count(keys, name) == 1;
  };
  Boundary boundary;
  for (const CaseEntry& entry : table.members()) {
    if (entry.name == "type") {
      boundary.type = entry.text();
    } else if (entry.name == "no_flux") {
      boundary.no_flux = entry.texts();
    } else if (entry.name == "absorbing" && is_keyword(entry.name)) {
      boundary.absorbing = entry.flag();
    } else if (entry.name == "averaging_time" && is_keyword(entry.name)) {
      boundary.averaging_time = entry.positive(context.parameters);
    } else if (entry.name == "flux" && (entry.kind == Kind::table || is_keyword(entry.name))) {
      for (const CaseEntry& flux : entry.members()) boundary.flux[flux.name] = read_formulas(flux);
    } else if (entry.name != "shape" || !of_solid) {
      boundary.held[entry.name] = read_formulas(entry);
    }
  }
  return boundary;
}

Names face_names(int dimensions) {
  Names faces;
  for (const std::string& axis : axis_names(dimensions)) {
    faces = joined(faces, {axis + "_min", axis + "_max"});
  }
  return faces;
}

Solid read_solid(const CaseContext& context, const CaseEntry& table) {
  if (table.name.empty() || std::ranges::count(face_names(3), table.name) > 0) {
    table.fail("a solid needs a name, and not that of a face");
  }
  const Body body = read_shape(context, table.at("shape"), 2 * largest_width(context.grid));
  return {table.name, body.shape, read_boundary(context, table, true), body.bounds,
          body.is_true_distance};
}

Relaxation read_relaxation(const CaseContext& context, const CaseEntry& table) {
  table.allow({"tau", "tau_even", "capturing", "plain_weights"});
  const auto by_field = [&](const char* key) {
    std::map<std::string, double> times;
    const CaseEntry* entry = table.find(key);
    if (entry != nullptr && entry->kind == Kind::table) {
      for (const CaseEntry& each : entry->members())
        times[each.name] = each.number(context.parameters);
    } else if (entry != nullptr) {
      for (const std::string& name : symbol_names(context.model.fields)) {
        times[name] = entry->number(context.parameters);
      }
    }
    return times;
  };
  Relaxation relaxation{by_field("tau"), by_field("tau_even")};
  if (const CaseEntry* capturing = table.find("capturing")) {
    relaxation.capturing = capturing->number(context.parameters);
    if (relaxation.capturing < 0) capturing->fail("must not be negative");
  }
  if (const CaseEntry* plain = table.find("plain_weights"))
    relaxation.plain_weights = plain->flag();
  return relaxation;
}

}  // namespace

void read_conditions(const CaseContext& context, const CaseEntry& root, Setup& setup) {
  if (const CaseEntry* table = root.find("initial")) setup.initial = read_initial(context, *table);
  if (const CaseEntry* table = root.find("background")) {
    for (const CaseEntry& entry : table->members())
      setup.background[entry.name] = read_formulas(entry);
  }
  if (const CaseEntry* table = root.find("relaxation")) {
    setup.relaxation = read_relaxation(context, *table);
  }
  if (const CaseEntry* table = root.find("boundary")) {
    table->allow(face_names(context.grid.dimensions));
    for (const CaseEntry& face : table->members()) {
      setup.boundary[face.name] = read_boundary(context, face, false);
    }
  }
  if (const CaseEntry* table = root.find("coefficients")) {
    for (const CaseEntry& entry : table->members()) {
      const bool is_blend = entry.kind == Kind::table && entry.find("file") == nullptr;
      setup.coefficients[entry.name] =
          is_blend ? std::vector{read_blend(context, entry)} : read_values(context, entry);
    }
  }
  if (const CaseEntry* table = root.find("solid")) {
    for (const CaseEntry& solid : table->members())
      setup.solids.push_back(read_solid(context, solid));
  }
}

}  // namespace fluxlb::detail
