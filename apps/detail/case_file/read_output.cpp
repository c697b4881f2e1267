// The tables of a case that say what to write.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <filesystem>

#include <fluxlb/apps/detail/case_file/case_reader.hpp>
#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/apps/detail/io/vtk_file.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>

namespace fluxlb::detail {
namespace {

using SeriesKind = SeriesPlan::Kind;
constexpr int max_line_points = 100'000;
constexpr int max_output_times = 10'000'000;
constexpr int max_series_name = 64;

class OutputReader {
 public:
  OutputReader(const CaseContext& context, RunPlan& plan) : context_(context), plan_(plan) {}

  void read(const CaseEntry& output) {
    SeriesPlan fields = series(SeriesKind::fields, output,
                               {"directory", "fields", "picture", "probe", "line", "totals",
                                "extrema", "fluxes", "torque", "average", "precision"});
    if (const CaseEntry* precision = output.find("precision"))
      fields.precision = precision_named(precision->text(), precision->key);
    inherited_ = fields.schedule;
    if (!fields.names.empty()) plan_.series.push_back(fields);
    for (const CaseEntry& entry : output.members()) {
      if (entry.name == "directory") {
        plan_.directory = with_home(entry.text());
        if (plan_.directory.empty()) entry.fail("is empty; \".\" is the working directory");
      }
      if (entry.name == "totals")
        plan_.series.push_back(series(SeriesKind::totals, entry, {"fields"}));
      if (entry.name == "extrema")
        plan_.series.push_back(series(SeriesKind::extrema, entry, {"fields"}));
      if (entry.name == "fluxes") plan_.series.push_back(series(SeriesKind::fluxes, entry, {}));
      if (entry.name == "picture") add_named(entry, &OutputReader::picture);
      if (entry.name == "probe") add_named(entry, &OutputReader::probe);
      if (entry.name == "line") add_named(entry, &OutputReader::line);
      if (entry.name == "torque") add_named(entry, &OutputReader::torque);
      if (entry.name == "average") plan_.average = average(entry);
    }
  }

 private:
  Schedule schedule(const CaseEntry& table) const {
    const CaseEntry* every = table.find("every");
    const CaseEntry* times = table.find("times");
    if (every == nullptr && times == nullptr) return inherited_;
    Schedule result;
    if (every != nullptr) {
      result.every = every->positive(context_.parameters);
      if ((plan_.end - plan_.setup.time.start) / result.every > max_output_times) {
        every->fail(fmt::format("asks for more than the limit of {} outputs", max_output_times));
      }
    }
    if (times != nullptr) {
      result.times = times->numbers(context_.parameters);
      std::ranges::sort(result.times);
      if (!result.times.empty() && result.times[0] < std::min(plan_.setup.time.start, 0.0))
        times->fail("must not be negative");
    }
    return result;
  }

  SeriesPlan series(SeriesKind kind, const CaseEntry& table, const Names& keys) const {
    table.allow(joined(keys, {"every", "times"}));
    SeriesPlan result;
    result.kind = kind;
    result.name = kind == SeriesKind::fields ? "fields" : table.name;
    result.key = table.key;
    result.suffix = vtk_suffix(context_.grid);
    result.schedule = schedule(table);
    result.names = kind == SeriesKind::totals ? symbol_names(context_.model.fields)
                                              : fields_and_quantities(context_.model);
    if (const CaseEntry* fields = table.find("fields")) {
      result.names = fields->texts();
      if (result.names.empty() && kind != SeriesKind::fields)
        fields->fail("needs at least one name");
    }
    return result;
  }

  Point inside(const CaseEntry& entry, const Point& point) const {
    if (!covers(context_.grid, point)) {
      entry.fail("lies outside the domain, which has " + in_words(context_.grid));
    }
    return point;
  }
  Point inside(const CaseEntry& entry) const { return inside(entry, context_.point(entry)); }

  SeriesPlan probe(const CaseEntry& table) const {
    SeriesPlan result = series(SeriesKind::probe, table, {"at", "fields"});
    result.points = {inside(table.at("at"))};
    return result;
  }

  SeriesPlan line(const CaseEntry& table) const {
    SeriesPlan result = series(SeriesKind::line, table, {"from", "to", "points", "fields"});
    const Point from = inside(table.at("from"));
    const Point span = inside(table.at("to")) - from;
    Point crossed{};
    for (int a = 0; a < context_.grid.dimensions; ++a)
      crossed[a] = context_.grid.place(a, from[a] + span[a]) - context_.grid.place(a, from[a]);
    const double widths = std::round(length_of(crossed));
    int count = static_cast<int>(std::clamp<double>(widths + 1, 2, max_line_points));
    if (const CaseEntry* points = table.find("points")) {
      count = points->count(context_.parameters, max_line_points);
      if (count < 2) points->fail("a line needs at least 2 points");
    }
    for (int k = 0; k < count; ++k) result.points.push_back(from + k / (count - 1.0) * span);
    return result;
  }

  SeriesPlan torque(const CaseEntry& table) const {
    SeriesPlan result = series(SeriesKind::torque, table, {"about", "on", "field"});
    const CaseEntry* on = table.find("on");
    result.boundary = on != nullptr ? on->text() : table.name;
    result.points = {context_.point(table.at("about"))};
    const auto& fields = context_.model.fields.symbols;
    const Symbol* vector = std::ranges::find(fields, 1, &Symbol::rank);
    if (vector == fields.end()) table.fail("this system has no conserved vector");
    const CaseEntry* field = table.find("field");
    result.names = {field != nullptr ? field->text() : std::string(vector->name.view())};
    return result;
  }

  AveragePlan average(const CaseEntry& table) const {
    table.allow({"fields", "from", "every"});
    AveragePlan result{fields_and_quantities(context_.model), plan_.setup.time.start};
    if (const CaseEntry* fields = table.find("fields")) {
      result.names = fields->texts();
      if (result.names.empty()) fields->fail("needs at least one name");
    }
    if (const CaseEntry* from = table.find("from")) {
      result.from = from->number(context_.parameters);
      if (result.from < plan_.setup.time.start) from->fail("is before the run's start");
    }
    if (const CaseEntry* every = table.find("every"))
      result.every = every->positive(context_.parameters);
    return result;
  }

  Slice slice(const CaseEntry& table) const {
    if (context_.grid.dimensions != 3) table.fail("only a 3D domain can be sliced");
    table.allow(axis_names(3));
    if (table.members().size() != 1) table.fail("needs exactly one of x, y and z");
    const CaseEntry& plane = table.members()[0];
    const Slice result{plane.name[0] - 'x', plane.number(context_.parameters)};
    Point point = context_.grid.origin;
    point[result.axis] = result.position;
    inside(plane, point);
    return result;
  }

  SeriesPlan picture(const CaseEntry& table) const {
    SeriesPlan result = series(SeriesKind::picture, table, {"field", "range", "colours", "slice"});
    Picture& picture = result.picture;
    const CaseEntry* field = table.find("field");
    picture.field = field != nullptr ? field->text() : table.name;
    result.names = {picture.field};
    if (const CaseEntry* range = table.find("range")) {
      const std::vector<double> ends = range->numbers(context_.parameters);
      if (ends.size() != 2 || ends[0] >= ends[1] || std::isinf(ends[1] - ends[0])) {
        range->fail("needs a lower and a higher number");
      }
      picture.range = {ends[0], ends[1]};
    }
    if (const CaseEntry* colours = table.find("colours")) {
      const std::string& name = colours->text();
      if (name != "sequential" && name != "diverging") {
        colours->fail(unknown_name("colours", name, {"sequential", "diverging"}));
      }
      picture.colours = name == "sequential" ? Colours::sequential : Colours::diverging;
    }
    if (const CaseEntry* plane = table.find("slice")) picture.slice = slice(*plane);
    return result;
  }

  void add_named(const CaseEntry& group, SeriesPlan (OutputReader::*read)(const CaseEntry&) const) {
    for (const CaseEntry& table : group.members()) {
      if (table.kind != CaseEntry::Kind::table) {
        table.fail(
            fmt::format("each {} needs a table of its own: [{}.NAME]", group.name, group.key));
      }
      const std::string& name = table.name;
      const auto fits = [](unsigned char c) {
        return std::isalnum(c) || c == '_' || c == '-' || c > 127;
      };
      if (name.empty() || std::ssize(name) > max_series_name || !std::ranges::all_of(name, fits)) {
        table.fail(fmt::format("this names files, so it takes 1 to {} letters, digits, '_' and '-'",
                               max_series_name));
      }
      if (std::ranges::count(taken_, name) > 0) table.fail("another output has this name");
      taken_.push_back(name);
      plan_.series.push_back((this->*read)(table));
    }
  }

  const CaseContext& context_;
  RunPlan& plan_;
  Schedule inherited_;
  Names taken_{"fields", "totals", "extrema", "fluxes"};
};

}  // namespace

void read_output(const CaseContext& context, const CaseEntry& root, RunPlan& plan) {
  plan.directory = std::filesystem::path(context.path).stem().string() + "_out";
  if (const CaseEntry* output = root.find("output")) {
    plan.writes = true;
    OutputReader(context, plan).read(*output);
  }
  if (const CaseEntry* table = root.find("checkpoint")) {
    plan.writes = true;
    table->allow({"every", "minutes", "at_end"});
    for (const CaseEntry& entry : table->members()) {
      if (entry.name == "every") plan.checkpoints.every = entry.positive(context.parameters);
      if (entry.name == "minutes") plan.checkpoints.minutes = entry.positive(context.parameters);
      if (entry.name == "at_end") plan.checkpoints.at_end = entry.flag();
    }
  }
}

}  // namespace fluxlb::detail
