// Pairs of input and output, packed so that a tree of 100,000 files takes a few megabytes.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace huffjpeg::jpegtool {

struct Job {
  std::string input;
  std::string output;
};

class JobList {
 public:
  void add(std::string_view input, std::string_view output);
  void remove_if(const std::vector<bool>& is_unwanted);

  std::size_t size() const { return entries_.size(); }
  Job operator[](std::size_t index) const;

 private:
  struct Folders {
    std::string input;  // each is empty, or ends in a slash
    std::string output;
  };
  struct Entry {
    std::size_t folders;
    std::size_t names;
  };

  std::vector<Folders> folders_;
  std::string names_;  // of each input and its output, each ended by a NUL
  std::vector<Entry> entries_;
};

}  // namespace huffjpeg::jpegtool
