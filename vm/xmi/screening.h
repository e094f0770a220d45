#pragma once

#include "vm/xmi/load_limits.h"

#include <string>
#include <vector>

namespace fumlvm::xmi {

/// The remedy for most syntax errors.
inline constexpr std::string_view saveAgain = "save or export the file again from the modelling tool";

enum class TagKind : std::uint8_t { Start, End, Empty };

struct TagSpan {
    TagKind kind;
    std::size_t begin; ///< At its '<'.
    std::size_t end;   ///< After its '>'.
};

/// Goes over XML's markup before tinyxml2 does. It throws a syntax or limit Error for what would exhaust
/// that parser or what it would misread. What is legal but beyond it is rewritten into a form that it reads
/// as the standard says, with every element on the line where it was. Gives the greatest depth.
std::size_t screen(std::string& text, const std::string& path, const LoadLimits& limits);

/// Of a text that has been screened.
std::vector<TagSpan> tagsIn(std::string& text, const std::string& path, const LoadLimits& limits);

} // namespace fumlvm::xmi
