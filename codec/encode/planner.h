// From the options, and at the higher efforts from the picture, to a Plan.
#pragma once

#include "codec/encode/options.h"
#include "codec/encode/plan.h"
#include "codec/encode/source.h"
#include "codec/support/buffer.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

// Whether the plan and the codes need no look at the picture, so that rows can go straight through.
inline bool can_stream(const EncodeOptions& options) {
  return options.effort == Effort::fast && !options.progressive && options.target_size == 0 &&
         !is_deep(options);
}

class Planner {
 public:
  // A model that is given takes the place of each effort's own, as the fit needs.
  explicit Planner(const perceptual::Model* model = nullptr) : model_(model) {}

  // `quality` is 1 to 100, and need not be whole. Where the options can stream, only the size and
  // format of `image` are read. `luma`, if given, replaces the automatic choice of subsampling.
  void make(const Source& image, const EncodeOptions& options, double quality, Plan& plan,
            std::optional<Sampling> luma = {});

 private:
  const perceptual::Model& model_for(const EncodeOptions& options) const;
  Frame frame_for(const Source& image, const EncodeOptions& options, double quality,
                  std::optional<Sampling> luma);

  const perceptual::Model* model_;
  Buffer<std::uint8_t> rows_;
};

// The sampling factors of luma that give these planes their sizes. Throws if none do, or if they
// are not those that `wanted` names.
Sampling sampling_of(std::span<const ImageView> planes, Subsampling wanted);

}  // namespace huffjpeg
