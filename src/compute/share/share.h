// OpenCL's side of cl_khr_gl_sharing. Call it on the thread that uses the OpenCL context, with the
// OpenGL context current there.
#pragma once

#include "compute/kernel.h"

typedef struct {
  gboolean is_egl; // otherwise GLX
  gpointer display, context;
} MiGlHandles;

// Drivers look for EGL and GLX among the process's global symbols, where libepoxy does not put
// them. Call this before the first OpenCL call.
void mi_share_expose_gl(void);

// The errors of these two are sentences on why textures cannot be shared. Only the second needs
// OpenGL, and gives a context that can import the textures of `gl`.
gboolean mi_share_check_device(const MiDevice *device, GError **error);
MiCompute *mi_share_open(const MiDevice *device, const MiGlHandles *gl, GError **error);
// Whether kernels can write float images of 1 or of 4 channels.
gboolean mi_share_supports_channels(MiCompute *compute, int channels);

// A texture as kernels see it. Failures are sticky failures of the context.
typedef struct {
  MiCompute *compute;
  gpointer cl_image;
} MiSharedImage;

// `texture` is a complete two-dimensional texture of one level.
MiSharedImage *mi_shared_image_import(MiCompute *compute, guint texture);
void mi_shared_image_free(MiSharedImage *image);
#define MI_SHARED_IMAGE(image) ((MiArgument){sizeof(gpointer), &(image)->cl_image})

// Takes the texture from OpenGL, which must have finished with it, runs the kernel, and waits until
// OpenGL has it back.
void mi_shared_image_write(MiSharedImage *image, MiKernel *kernel, MiRange range,
                           const MiArgument *arguments, gsize n_arguments);
