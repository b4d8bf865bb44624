// What the fit calls, through in_process.py: the encoder with any model, and the judge.
#include "codec/attachments/attachments.h"
#include "codec/encode/frame_writer.h"
#include "codec/perceptual/model.h"
#include "tools/measure/size/judge.h"

using namespace huffjpeg;

extern "C" {

HUFFJPEG_API int fit_model_size() { return sizeof(perceptual::Model) / sizeof(float); }

// Encodes packed RGB pixels, decodes them into `decoded`, and returns the size of the file. At
// effort best the file is progressive.
HUFFJPEG_API int fit_round_trip(const perceptual::Model* model, const std::uint8_t* pixels,
                                int width, int height, double quality, Effort effort,
                                Subsampling subsampling, std::uint8_t* decoded) {
  const EncodeOptions options{
      .effort = effort, .subsampling = subsampling, .progressive = effort == Effort::best};
  const Attachments none = attachments_of({});
  const Source source{{pixels, width, height}};
  Bytes jpeg;
  write_head(none, jpeg);
  FrameWriter writer(model);
  writer.begin(source, options, quality, jpeg);
  writer.write(source, height, {}, jpeg);
  write_tail(none, jpeg);
  return decode_into(jpeg, {decoded, width, height}) ? static_cast<int>(jpeg.size()) : -1;
}

HUFFJPEG_API void fit_judge(const std::uint8_t* source, const std::uint8_t* decoded, int width,
                            int height, measure::Errors* errors) {
  *errors = measure::judge({source, width, height}, {decoded, width, height});
}
}
