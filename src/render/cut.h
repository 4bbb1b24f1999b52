// Cuts a slice from a volume in the background: into a shared texture where that works, through
// host memory otherwise, and with no device at all where the volume is on the host.
#pragma once

#include "render/renderer-private.h"
#include "study/volume.h"

// `index` may be MI_SLICE_MAXIMUM.
void mi_cut_async(MiRenderer *renderer, MiVolume *volume, int normal, int index,
                  GAsyncReadyCallback callback, gpointer user_data);
MiPicture *mi_cut_finish(GAsyncResult *result, GError **error);
