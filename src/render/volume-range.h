// An automatic window for a whole volume, so that it stays the same from slice to slice.
#pragma once

#include "render/renderer.h"
#include "render/shading.h"
#include "study/volume.h"

// Finds the volume's range in the background, and suggests it to `shading`. Call it again when a
// forming volume has new values.
void mi_shading_follow(MiShading *shading, MiRenderer *renderer, MiVolume *volume);
// Likewise, one window for all of these finished MiVolume: the frames of a dynamic image.
void mi_shading_follow_all(MiShading *shading, MiRenderer *renderer, GPtrArray *volumes);
// Whether a suggestion is still on its way.
gboolean mi_shading_is_busy(MiShading *shading);
