// Draws the tree of a canonical code. The root is on the left and each leaf has a row of its own,
// beside its count and code, so that the picture stays legible with 256 symbols or 70 levels.
#include <algorithm>
#include <span>
#include <sstream>

#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/huff/explanation.h"

namespace huffjpeg::huff {
namespace {

using Row = Explanation::Row;

// In pixels.
constexpr int kMargin = 16;
constexpr int kRowHeight = 36;
constexpr int kBoxHeight = 24;
constexpr int kCharWidth = 9;  // a little more than a monospace font of size 14 needs
constexpr int kPadding = 16;
constexpr int kEdgeWidth = 44;

int text_width(std::size_t characters) { return kCharWidth * static_cast<int>(characters); }

class TreePicture {
 public:
  explicit TreePicture(const Explanation& explanation)
      : explanation_(explanation),
        count_width_(text_width(
            std::max<std::size_t>(explanation.written(explanation.total_count).size(), 4))),
        depth_(explanation.rows.empty() ? 0 : explanation.rows.back().code.size()) {}

  std::string draw() && {
    const std::string caption = "Canonical Huffman code: total count " +
                                explanation_.written(explanation_.total_count) + ", total bits " +
                                explanation_.written(explanation_.total_bits);
    const int width = kMargin + std::max(code_x() + text_width(std::max<std::size_t>(depth_, 4)),
                                         kMargin + text_width(caption.size()));
    const int height = row_y(explanation_.rows.size());
    out_ << R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" << width << R"(" height=")"
         << height << R"(" viewBox="0 0 )" << width << ' ' << height
         << R"(" font-family="monospace" font-size="14" fill="#1f2933">)" << '\n'
         << "<title>" << caption << "</title>\n"
         << R"(<rect width="100%" height="100%" fill="#fff"/>)" << '\n';
    text(kMargin, kMargin + kBoxHeight / 2, "start", caption);
    if (!explanation_.rows.empty()) {
      text(count_x(), row_y(0) - kBoxHeight, "end", "count");
      text(code_x(), row_y(0) - kBoxHeight, "start", "code");
      subtree(explanation_.rows, 0);
    }
    out_ << "</svg>\n";
    return out_.str();
  }

 private:
  struct Node {
    int y;
    std::uint64_t count;
  };

  static int row_y(std::size_t row) { return kMargin + kRowHeight * static_cast<int>(row + 2); }
  int box_width() const { return count_width_ + kPadding / 2; }
  int level_x(std::size_t depth) const {
    return kMargin + static_cast<int>(depth) * (box_width() + kEdgeWidth);
  }
  int count_x() const {
    return level_x(depth_) + box_width() + kPadding + count_width_ + kCharWidth;
  }
  int code_x() const { return count_x() + kPadding; }

  // Draws the node under which `rows` lie. Their codes agree in the first `depth` bits, and those
  // that go on with a 0 come first.
  Node subtree(std::span<const Row> rows, std::size_t depth) {
    if (rows.front().code.size() == depth) return leaf(rows.front());
    const auto ones = std::partition_point(
        rows.begin(), rows.end(), [depth](const Row& row) { return row.code[depth] == '0'; });
    const Node zero = subtree({rows.begin(), ones}, depth + 1);
    Node node = zero;  // the code of a lone symbol has no 1 branch
    if (ones != rows.end()) {
      const Node one = subtree({ones, rows.end()}, depth + 1);
      node = {(zero.y + one.y) / 2, zero.count + one.count};
      edge(depth, node.y, one.y, "1");
    }
    edge(depth, node.y, zero.y, "0");
    box(depth, node.y, explanation_.written(node.count),
        R"(rx="12" fill="#f1f3f5" stroke="#7b8794")");
    return node;
  }

  Node leaf(const Row& row) {
    const int y = row_y(leaves_++);
    const std::size_t depth = row.code.size();
    out_ << R"(<path stroke="#cbd2d9" stroke-dasharray="2 4" d="M)" << level_x(depth) + box_width()
         << ' ' << y << 'H' << count_x() - count_width_ << "\"/>\n";
    box(depth, y, row.label, R"(rx="3" fill="#dcecfb" stroke="#2b6cb0")");
    text(count_x(), y, "end", explanation_.written(row.count));
    text(code_x(), y, "start", row.code);
    return {y, row.count};
  }

  void edge(std::size_t depth, int from_y, int to_y, std::string_view bit) {
    const int from_x = level_x(depth) + box_width();
    out_ << R"(<path fill="none" stroke="#7b8794" d="M)" << from_x << ' ' << from_y << 'h'
         << kPadding << 'V' << to_y << 'H' << level_x(depth + 1) << "\"/>\n";
    text(from_x + (kPadding + kEdgeWidth) / 2, to_y - 9, "middle", bit);
  }

  void box(std::size_t depth, int y, std::string_view label, std::string_view style) {
    out_ << R"(<rect x=")" << level_x(depth) << R"(" y=")" << y - kBoxHeight / 2 << R"(" width=")"
         << box_width() << R"(" height=")" << kBoxHeight << "\" " << style << "/>\n";
    text(level_x(depth) + box_width() / 2, y, "middle", label);
  }

  // `y` is the middle of the line; its baseline is a third of the font's size lower.
  void text(int x, int y, std::string_view anchor, std::string_view content) {
    out_ << R"(<text x=")" << x << R"(" y=")" << y + 5 << R"(" text-anchor=")" << anchor << "\">"
         << files::escape_markup(content) << "</text>\n";
  }

  const Explanation& explanation_;
  int count_width_;
  std::size_t depth_;
  std::size_t leaves_ = 0;
  std::ostringstream out_;
};

}  // namespace

std::string to_svg(const Explanation& explanation) { return TreePicture(explanation).draw(); }

}  // namespace huffjpeg::huff
