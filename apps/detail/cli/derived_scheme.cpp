#include <fluxlb/apps/detail/cli/derived_scheme.hpp>

#include <type_traits>

#include <fmt/format.h>

#include <fluxlb/dsl/detail/print/print.hpp>
#include <fluxlb/dsl/detail/scheme/gradient_solve.hpp>

namespace fluxlb::detail {
namespace {

using Entries = std::vector<Description::Entry>;

class Describer {
 public:
  Describer(const Model& model, Notation notation)
      : model_(model),
        notation_(notation),
        graph_(model.nodes.view()),
        split_(split_flux(graph_, model)),
        print_(model, notation) {}

  Description describe() {
    Values source;
    for (int i = 0; i < model_.scalars(); ++i) {
      source.push_back(graph_[model_.source[i]] + graph_[model_.gradient_source[i]]);
    }
    Description all;
    all.sections = {
        {"fields", "Conserved fields, with their reference values", symbols(model_.fields)},
        {"parameters", "Parameters, with their defaults", symbols(model_.parameters)},
        {"coefficients", "Coefficient fields, with their defaults", symbols(model_.coefficients)},
        {"quantities", "Named quantities", symbols(model_.quantities)},
        {"carried", "What the carried fields stand for", carried()},
        {"continuous", "What the moving populations carry, where that is not what is conserved",
         continuous()},
        {"closures", "What a cell solves for by iteration", closures()},
        {"advective_flux", "Advective flux", fluxes(split_.advective)},
        {"diffusive_flux", "Diffusive flux", fluxes(diffusive_flux())},
        {"hoop", "Hoop H: with m axes that go round, div(flux) holds m (radial flux - H) / r",
         by_scalar("H", split_.hoop)},
        {"source", "Source", by_scalar("S", source)},
        {"M", "M, the diffusive flux's derivative by the gradient of the state", matrix()}};
    all.blocks = blocks();
    Entries abbreviations;
    for (const auto& [name, text] : print_.abbreviations())
      abbreviations.push_back({name, text, ""});
    all.sections.push_back({"abbreviations", "Abbreviations", abbreviations});
    return all;
  }

 private:
  bool latex() const { return notation_ == Notation::latex; }
  std::string field(int i) { return print_(graph_.leaf(Op::state, i)); }

  std::string flux_name(int k) {
    const std::string of = field(k / model_.dimensions);
    const char axis = "xyz"[k % model_.dimensions];
    return latex() ? fmt::format("\\Phi_{}({})", axis, of) : fmt::format("flux_{}({})", axis, of);
  }

  template <class Entry, int Capacity>
  Entries symbols(const Symbols<Entry, Capacity>& list) {
    Entries entries;
    for (const Symbol& symbol : list.symbols) {
      for (int k = 0; k < symbol.size; ++k) {
        entries.push_back({print_component(symbol, k, model_.components, notation_), "",
                           print_dimension(symbol.dimension, notation_)});
        if constexpr (std::is_same_v<Entry, double>) {
          entries.back().value = print_number(list.scalars[symbol.first + k], notation_);
        } else {
          entries.back().value = print_.definition(graph_[list.scalars[symbol.first + k]]);
        }
      }
    }
    return entries;
  }

  Entries carried() {
    Entries entries;
    for (int i = model_.declared_scalars(); const int node : model_.carried) {
      entries.push_back({field(i++), print_(graph_[node]), ""});
    }
    return entries;
  }

  Entries continuous() {
    Entries entries;
    for (int i = 0; i < model_.scalars(); ++i) {
      if (!split_.continuous.is_plain(i))
        entries.push_back({print_(split_.continuous.quantity[i]),
                           print_.definition(split_.continuous.quantity[i]), ""});
    }
    return entries;
  }

  Entries closures() {
    Entries entries;
    for (int m = 0; const Closure& closure : split_.closures)
      entries.push_back({print_(graph_.leaf(Op::closure, m++)), print_(closure.value), ""});
    return entries;
  }

  Values diffusive_flux() {
    Values flux = split_.diffusive(split_.unknowns);
    for (int k = 0; const Value frozen : split_.without_gradients()) {
      flux[k] += frozen - split_.advective[k];
      ++k;
    }
    return flux;
  }

  Entries fluxes(const Values& flux) {
    Entries entries;
    for (int k = 0; k < std::ssize(flux); ++k) {
      if (!flux[k].is_zero()) entries.push_back({flux_name(k), print_(flux[k]), ""});
    }
    return entries;
  }

  Entries by_scalar(const std::string& name, const Values& values) {
    Entries entries;
    for (int i = 0; i < std::ssize(values); ++i) {
      if (!values[i].is_zero())
        entries.push_back({name + "(" + field(i) + ")", print_(values[i]), ""});
    }
    return entries;
  }

  Entries matrix() {
    const Values slopes = leaves(graph_, Op::state_gradient, model_.scalars(), model_.dimensions);
    const Matrix m = jacobian(split_.diffusive(split_.chain_rule(slopes)), slopes);
    Entries entries;
    for (int row = 0; row < std::ssize(m); ++row) {
      for (int column = 0; column < std::ssize(m); ++column) {
        if (m[row][column].is_zero()) continue;
        entries.push_back({fmt::format("M[{}, {}]", flux_name(row), print_(slopes[column])),
                           print_(m[row][column]), ""});
      }
    }
    return entries;
  }

  std::vector<std::vector<std::string>> blocks() {
    // Each field has a relaxation time of its own, so nothing may cancel between fields.
    Values slope;
    for (int k = 0; k < model_.flux.size(); ++k) {
      slope.push_back(graph_.leaf(Op::setting, model_.fields.owner(k / model_.dimensions)));
    }
    std::vector<std::vector<std::string>> all;
    for (const Block& block : blocks_of(gradient_coupling(split_, slope))) {
      all.emplace_back();
      for (const Value h : entries_of(split_.unknowns, block)) all.back().push_back(print_(h));
    }
    return all;
  }

  const Model& model_;
  Notation notation_;
  Graph graph_;
  FluxSplit split_;
  Printer print_;
};

}  // namespace

Description description_of(const Model& model, Notation notation) {
  return Describer(model, notation).describe();
}

}  // namespace fluxlb::detail
