// Files that libjpeg-turbo writes in every combination of layout, size, restart interval and scan
// script.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

namespace huffjpeg::conform {

void for_each_generated_file(
    const std::function<void(const std::string& name, std::span<const std::uint8_t> jpeg)>& visit);

}  // namespace huffjpeg::conform
