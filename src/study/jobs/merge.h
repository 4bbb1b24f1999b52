// Joins the outputs of the parts of a study (part.h) into the result of the whole.
#pragma once

#include "study/result.h"

// `paths` name the parts' images, in any order. Their records may be among them. Refuses parts that
// are missing, doubled, altered or of another study.
MiResult *mi_merge_parts(const GPtrArray *paths, const MiTask *task, GError **error);
