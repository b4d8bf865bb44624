// The table of cases through C++, whose answers must be right, and through C and jpegtool, which
// must give the same bytes.
#include "huffjpeg/huffjpeg_c.h"
#include "tools/check/defaults/cases.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::test {
namespace {

using testing::HasSubstr;

// `result` is an output, or else an error's message.
void expect_answer(const Case& test, bool succeeded, const std::string& result) {
  ASSERT_EQ(succeeded, test.error.empty()) << test.name << ": " << result.substr(0, 200);
  if (succeeded) {
    EXPECT_TRUE(result == as_text(*through_cpp(test))) << test.name;
  } else {
    EXPECT_THAT(result, HasSubstr(test.error)) << test.name;
  }
}

TEST(Defaults, AreRightInCpp) {
  for (const Case& test : default_cases()) {
    const Result<Bytes> output = through_cpp(test);
    expect_answer(test, output.has_value(),
                  output ? std::string(as_text(*output)) : output.error().message);
    EXPECT_TRUE(!output || test.is_right(*output)) << test.name;
  }
}

int through_c(huffjpeg_context* context, const Case& test) {
  const std::map<std::string, int> numbers = {{"fit", HUFFJPEG_FIT_WIDTH},
                                              {"rotate", HUFFJPEG_ROTATE},
                                              {"orient", HUFFJPEG_APPLY_ORIENTATION},
                                              {"srgb", HUFFJPEG_SRGB},
                                              {"gray", HUFFJPEG_TO_GRAY},
                                              {"strip", HUFFJPEG_STRIP}};
  for (const auto& [key, option] : numbers) {
    if (test.options.contains(key)) huffjpeg_set(context, option, test.number(key));
  }
  const Keep keep = test.keep();
  huffjpeg_set(context, HUFFJPEG_KEEP,
               (keep.copyright ? HUFFJPEG_KEEP_COPYRIGHT : 0) |
                   (keep.location ? HUFFJPEG_KEEP_LOCATION : 0) |
                   (keep.video ? HUFFJPEG_KEEP_VIDEO : 0));
  huffjpeg_set(context, HUFFJPEG_FIT_HEIGHT, test.number("fit"));
  huffjpeg_set(context, HUFFJPEG_FLIP_HORIZONTAL, test.option("flip") == "h");
  huffjpeg_set(context, HUFFJPEG_STRIP_LOCATION, test.option("strip") == "location");
  if (const auto crop = test.crop())
    huffjpeg_set_region(context, crop->x, crop->y, crop->width, crop->height);

  const std::uint8_t* const input = test.input.data();
  const std::size_t size = test.input.size();
  if (test.call == "recompress") return huffjpeg_recompress(context, input, size);
  if (test.call == "optimize") return huffjpeg_optimize(context, input, size);
  if (test.call == "transform") return huffjpeg_transform(context, input, size);
  if (test.call == "encode") {
    const auto [width, height] = kPamSize;
    return huffjpeg_encode(context, input + size - 4 * width * height, width, height, 0,
                           HUFFJPEG_RGBA);
  }
  const int status = huffjpeg_decode(context, input, size, HUFFJPEG_RGB);
  if (test.call == "decode") return status;
  const auto side = [&](int fact) { return static_cast<int>(huffjpeg_get(context, fact)); };
  return huffjpeg_encode(context, huffjpeg_output(context, nullptr), side(HUFFJPEG_WIDTH),
                         side(HUFFJPEG_HEIGHT), 0, HUFFJPEG_RGB);
}

TEST(Defaults, AreTheSameInC) {
  for (const Case& test : default_cases()) {
    huffjpeg_context* context = huffjpeg_create();
    const bool succeeded = through_c(context, test) == HUFFJPEG_OK;
    std::size_t size = 0;
    const std::uint8_t* output = huffjpeg_output(context, &size);
    expect_answer(test, succeeded,
                  succeeded ? std::string(output, output + size) : huffjpeg_message(context));
    huffjpeg_destroy(context);
  }
}

std::string command_for(const Case& test) {
  if (test.call == "round_trip") return "jpegtool decode in - | jpegtool encode - -";
  // Without --strict, the command writes what is left of a damaged file, with status 3.
  std::string command = "jpegtool " + (test.call == "recompress" ? "encode --strict" : test.call);
  const std::map<std::string, std::string> flags = {{"orient=0", "--no-orient"},
                                                    {"orient=1", "--auto-orient"},
                                                    {"srgb=0", "--no-srgb"},
                                                    {"srgb=1", "--srgb"},
                                                    {"gray=1", "--gray"},
                                                    {"strip=1", "--strip"},
                                                    {"strip=location", "--strip-location"}};
  for (const auto& [key, value] : test.options) {
    const std::string pair = std::string(key).append("=").append(value);
    if (key != "crop")
      command.append(" ").append(flags.contains(pair) ? flags.at(pair) : "--" + pair);
  }
  if (const auto crop = test.crop())
    command += " --crop " + std::to_string(crop->width) + "x" + std::to_string(crop->height);
  return command + " in -";
}

using DefaultsOfTheCommand = jpegtool::ToolTest;

TEST_F(DefaultsOfTheCommand, AreTheSame) {
  for (const Case& test : default_cases()) {
    folder.write("in", std::string(as_text(test.input)));
    auto [status, out, err] = run(command_for(test));
    if (test.call == "decode") out.erase(0, out.find("255\n") + 4);  // the PPM's header
    expect_answer(test, status == 0, status == 0 ? out : err);
  }
}

}  // namespace
}  // namespace huffjpeg::test
