// A window's way from OpenCL to the screen: the worker, the OpenGL contexts, and the textures that
// pass between them. Use it on the main thread.
//
// Signal:
//   status-changed ()   mi_renderer_get_status() has news
#pragma once

#include "study/worker/worker.h"

#include <gtk/gtk.h>

#define MI_TYPE_RENDERER (mi_renderer_get_type())
G_DECLARE_FINAL_TYPE(MiRenderer, mi_renderer, MI, RENDERER, GObject)

typedef enum {
  MI_TEXTURES_PENDING, // the device is being opened
  MI_TEXTURES_SHARED,  // kernels write straight into OpenGL textures
  MI_TEXTURES_COPIED,  // slices pass through host memory
  MI_TEXTURES_NONE,    // there is no usable OpenGL, and cairo draws the pictures
} MiTexturePath;

typedef struct {
  const MiDevice *device; // NULL while it is being opened, and where that failed
  GError *error;          // why it failed
  MiTexturePath path;
  char *reason; // a sentence on why that path is in use; NULL while pending
} MiRendererStatus;

// Starts OpenGL, which takes a moment: call it before the window is shown. The default device is
// opened in the background.
MiRenderer *mi_renderer_new(GdkDisplay *display);

// It lives as long as the renderer.
MiWorker *mi_renderer_get_worker(MiRenderer *self);

// `id` is as for mi_device_choose(). Jobs submitted afterwards use the new context; earlier jobs
// and their buffers keep the old one. Naming the same `id` again does nothing.
void mi_renderer_use_device(MiRenderer *self, const char *id);

const MiRendererStatus *mi_renderer_get_status(MiRenderer *self);
// "Shared textures", "Copied textures", …
const char *mi_texture_path_label(MiTexturePath path);

// Whether it is time to show a forming image anew. Turns come so seldom that the display takes only
// a small share from the run, but once a second at least.
gboolean mi_renderer_take_turn(MiRenderer *self);

// Cancels all jobs, waits for the worker, and lets go of OpenCL and then OpenGL. Jobs submitted
// later return G_IO_ERROR_CANCELLED. Disposal does the same, but jobs may hold references, so call
// this when the window closes.
void mi_renderer_shut_down(MiRenderer *self);
