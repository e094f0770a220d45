#pragma once

#include "vm/xmi/load_limits.h"

#include <string>
#include <string_view>
#include <vector>

namespace fumlvm::xmi {

bool isArchive(std::string_view bytes);

/// The entries of a zip file, such as a .mdzip, that hold its model. Throws Error if there is none,
/// if the archive is damaged, or if they expand beyond the limit.
std::vector<std::string> modelEntriesOf(std::string_view bytes, const std::string& path,
                                        const LoadLimits& limits);

/// The entries that may hold its diagrams: MagicDraw's XML attachments, or in older versions those of the
/// model.
std::vector<std::string> diagramEntriesOf(std::string_view bytes, const std::string& path,
                                          const LoadLimits& limits);

} // namespace fumlvm::xmi
