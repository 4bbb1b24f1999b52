// Textures that kernels write into. They live with an anchor context that never draws, and that
// only the worker makes current, so no driver ever sees it on two threads.
#pragma once

#include "compute/share/share.h"
#include "measure/slice.h"

#include <gtk/gtk.h>

typedef struct MiSharing MiSharing;

typedef struct {
  guint id;
  int width, height;
  MiSharedImage *image;
  gint lent; // atomic: while it is set, OpenCL leaves the texture alone
} MiSharedTexture;

// On the main thread. Free it after the worker has stopped.
MiSharing *mi_sharing_new(GdkDisplay *display, GError **error);
void mi_sharing_free(MiSharing *sharing);
// "EGL, OpenGL ES"
const char *mi_sharing_interface(const MiSharing *sharing);

// On the worker: a context that has proved to share, by a pattern that a kernel wrote and OpenGL
// read back. The error is a sentence on why there is none.
MiCompute *mi_sharing_open(MiSharing *sharing, const MiDevice *device, GError **error);

// On the worker: cuts `volume` into a texture, and lends that out. NULL without an error where the
// buffer's context is not the latest, or does not share. After an error, it no longer does.
MiSharedTexture *mi_sharing_cut(MiSharing *sharing, const MiBuffer *volume, MiSliceLayout layout,
                                GError **error);
// On any thread, once OpenGL has finished with it.
void mi_shared_texture_give_back(MiSharedTexture *texture);
