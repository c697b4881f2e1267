#include <fluxlb/apps/detail/io/shared_draft.hpp>

#include <fmt/format.h>

#include <fstream>
#include <random>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {

// Another node may have another file of the same name, so the ranks look for a word in it.
SharedDraft::SharedDraft(const std::string& path) {
  std::string word;
  on_first_rank([&] {
    path_ = draft_.emplace(path).path();
    if (Runtime::ranks() == 1 || !path_.ends_with(Draft::suffix)) return;
    std::random_device random;
    word = fmt::format("{}.{}", random(), random());
    File file(path_, path);
    file.write(word);
    file.close();
  });
  broadcast(path_);
  broadcast(word);
  if (word.empty()) return;
  std::string found;
  std::fstream(path_) >> found;
  is_shared_ = !on_any_rank(found != word);
}

void SharedDraft::commit() {
  on_first_rank([&] {
    if (draft_) draft_->commit();
  });
}

}  // namespace fluxlb::detail
