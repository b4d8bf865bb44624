#include "tools/jpegtool/batch/job_list.h"

namespace huffjpeg::jpegtool {

void JobList::add(std::string_view input, std::string_view output) {
  const auto take_folder = [](std::string_view& path) {
    const std::string_view folder = path.substr(0, path.rfind('/') + 1);
    path.remove_prefix(folder.size());
    return folder;
  };
  const std::string_view from = take_folder(input);
  const std::string_view to = take_folder(output);
  if (folders_.empty() || folders_.back().input != from || folders_.back().output != to)
    folders_.push_back({std::string(from), std::string(to)});
  entries_.push_back({folders_.size() - 1, names_.size()});
  names_.append(input).append(1, '\0').append(output).append(1, '\0');
}

void JobList::remove_if(const std::vector<bool>& is_unwanted) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (!is_unwanted[i]) entries_[kept++] = entries_[i];
  }
  entries_.resize(kept);
}

Job JobList::operator[](std::size_t index) const {
  const Entry& entry = entries_[index];
  const Folders& folders = folders_[entry.folders];
  const std::string input = &names_[entry.names];
  return {folders.input + input, folders.output + &names_[entry.names + input.size() + 1]};
}

}  // namespace huffjpeg::jpegtool
