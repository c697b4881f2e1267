#include <fluxlb/apps/detail/io/cell_table.hpp>

#include <fmt/compile.h>

#include <cmath>

#include <fluxlb/apps/detail/io/write_file.hpp>
#include <fluxlb/apps/detail/support/escape.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>

namespace fluxlb::detail {

void write_cell_table(const std::string& path, const Names& scalars, const CellSource& source) {
  const Grid& grid = source.grid;
  const std::string header = csv_header(joined(axis_names(grid.dimensions), scalars));
  std::optional<WholeFile> file;
  on_first_rank([&] { file.emplace(path)->write(header); });
  collect(source, pieces(grid.box(), 1 << 14),
          [&](const Box& piece, const std::vector<double>& values) {
            fmt::memory_buffer rows;
            const auto add = [&rows](double number) {
              fmt::format_to(fmt::appender(rows), FMT_COMPILE("{},"),
                             std::isnan(number) ? NAN : number);
            };
            for (std::int64_t cell = 0; cell < piece.size(); ++cell) {
              const Point centre = grid.centre(piece.cell(cell));
              for (int a = 0; a < grid.dimensions; ++a) add(centre[a]);
              for (std::int64_t k = cell; k < std::ssize(values); k += piece.size()) add(values[k]);
              rows[rows.size() - 1] = '\n';
            }
            (*file)->write({rows.data(), rows.size()});
          });
  on_first_rank([&] { file->commit(); });
}

}  // namespace fluxlb::detail
