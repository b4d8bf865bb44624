#include "tools/jpegtool/batch/clashes.h"

#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <system_error>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/files/text.h"

namespace huffjpeg::jpegtool {
namespace {

using files::printable;

// One spelling for each file, whether it exists yet or not: the number of the nearest folder that
// does, and the names from there on. Resolving a path name by name would make a deep tree slow.
class Identities {
 public:
  std::string of(std::string path) {
    constexpr int kMostLinks = 40;
    for (int links = 0; links < kMostLinks; ++links) {
      std::error_code is_no_link;
      const std::filesystem::path target = std::filesystem::read_symlink(path, is_no_link);
      if (is_no_link) break;
      path = (std::filesystem::path(path).parent_path() / target).string();
    }
    return of_name(path);
  }

 private:
  std::string of_name(const std::string& path) {
    const std::size_t slash = path.rfind('/');
    if (slash == path.npos) return of_folder(".") + "/" + path;
    return of_folder(path.substr(0, std::max<std::size_t>(slash, 1))) + path.substr(slash);
  }

  const std::string& of_folder(const std::string& path) {
    const auto [entry, is_new] = folders_.try_emplace(path);
    std::string& identity = entry->second;
    if (struct stat status{}; is_new) {
      identity = stat(path.c_str(), &status) == 0
                     ? std::to_string(status.st_dev) + ":" + std::to_string(status.st_ino)
                     : of_name(path);
    }
    return identity;
  }

  std::unordered_map<std::string, std::string> folders_;
};

// Finds the job that writes a file. It keeps only hashes, since there may be very many jobs.
class Writers {
 public:
  Writers(const JobList& jobs, Identities& identities) : jobs_(jobs), identities_(identities) {
    by_hash_.reserve(jobs.size());
    for (std::size_t i = 0; i < jobs.size(); ++i)
      by_hash_.emplace_back(std::hash<std::string>()(identities_.of(jobs[i].output)), i);
    std::ranges::sort(by_hash_);
  }

  // The first that does, or else `asker`.
  std::size_t first_of(const std::string& path, std::size_t asker) {
    const std::string identity = identities_.of(path);
    const std::size_t hash = std::hash<std::string>()(identity);
    for (auto found = std::ranges::lower_bound(by_hash_, Hashed(hash, 0));
         found != by_hash_.end() && found->first == hash; ++found) {
      const std::size_t index = found->second;
      if (index == asker || identities_.of(jobs_[index].output) == identity) return index;
    }
    return asker;
  }

 private:
  using Hashed = std::pair<std::size_t, std::size_t>;
  const JobList& jobs_;
  Identities& identities_;
  std::vector<Hashed> by_hash_;
};

}  // namespace

void remove_clashes(JobList& jobs,
                    const std::function<void(const Job&, const std::string&)>& fail) {
  Identities identities;
  Writers writers(jobs, identities);
  const auto is_same_job = [&](std::size_t a, std::size_t b) {
    return a == b || identities.of(jobs[a].input) == identities.of(jobs[b].input);
  };
  std::vector<bool> goes(jobs.size());
  const auto refuse = [&](std::initializer_list<std::size_t> clashing, const std::string& error) {
    console::error(error);
    for (const std::size_t i : clashing) {
      if (!goes[i]) fail(jobs[i], error);
      goes[i] = true;
    }
  };
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::size_t first = writers.first_of(jobs[i].output, i);
    if (is_same_job(first, i)) {
      goes[i] = first != i;
      continue;
    }
    refuse({first, i}, printable(jobs[i].output) + ": not written: both " +
                           printable(jobs[first].input) + " and " + printable(jobs[i].input) +
                           " would get this name. Rename one, or convert it separately");
  }
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::size_t writer = writers.first_of(jobs[i].input, i);
    if (goes[writer] || is_same_job(writer, i)) continue;
    refuse({writer},
           printable(jobs[i].input) +
               ": not replaced: it is an input, and also has the name of the output for " +
               printable(jobs[writer].input) + ". Choose another --out-dir");
  }
  jobs.remove_if(goes);
}

}  // namespace huffjpeg::jpegtool
