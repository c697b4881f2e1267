#include <fluxlb/backends/detail/storage/row_sums.hpp>

#include <fluxlb/backends/detail/platform/launch.hpp>

namespace fluxlb::detail {
namespace {

constexpr Index terms_in_run = 256;

struct SumRuns {
  const RowSums::Term* terms;
  const Index* first_terms;
  const double* table;
  Index stride;
  int entries;
  ExactSum* sums;

  FLUXLB_FUNCTION void operator()(Index item) const {
    const Index run = item / entries;
    const double* entry = table + item % entries * stride;
    ExactSum sum;
    for (Index t = first_terms[run]; t < first_terms[run + 1]; ++t)
      sum.add(terms[t].weight * entry[terms[t].column]);
    sums[item] = sum;
  }
};

struct SumRows {
  const ExactSum* run_sums;
  const Index* first_runs;
  int entries;
  double* sums;

  FLUXLB_FUNCTION void operator()(Index item) const {
    const Index row = item / entries;
    ExactSum sum;
    for (Index run = first_runs[row]; run < first_runs[row + 1]; ++run)
      sum.add(run_sums[run * entries + item % entries]);
    sums[item] = sum.value();
  }
};

}  // namespace

RowSums::RowSums(const std::vector<std::vector<Term>>& rows, int entries)
    : entries_(entries), rows_(std::ssize(rows)) {
  std::vector<Term> terms;
  std::vector<Index> first_terms;
  std::vector<Index> first_runs{0};
  for (const std::vector<Term>& row : rows) {
    for (Index first = 0; first < std::ssize(row); first += terms_in_run)
      first_terms.push_back(std::ssize(terms) + first);
    terms.insert(terms.end(), row.begin(), row.end());
    first_runs.push_back(std::ssize(first_terms));
  }
  runs_ = std::ssize(first_terms);
  first_terms.push_back(std::ssize(terms));
  terms_ = Buffer("fluxlb::terms", terms);
  first_terms_ = Buffer("fluxlb::first_terms", first_terms);
  first_runs_ = Buffer("fluxlb::first_runs", first_runs);
  run_sums_ = Buffer("fluxlb::run_sums", runs_ * entries * sizeof(ExactSum));
  sums_ = Buffer("fluxlb::row_sums", rows_ * entries * sizeof(double));
}

std::vector<double> RowSums::operator()(const double* table, Index stride) const {
  for_each_index("fluxlb::sum_runs", 0, runs_ * entries_,
                 SumRuns{terms_.data<Term>(), first_terms_.data<Index>(), table, stride, entries_,
                         run_sums_.data<ExactSum>()},
                 runs_ < 64);
  for_each_index("fluxlb::sum_rows", 0, rows_ * entries_,
                 SumRows{run_sums_.data<ExactSum>(), first_runs_.data<Index>(), entries_,
                         sums_.data<double>()},
                 true);
  return sums_.download<double>();
}

}  // namespace fluxlb::detail
