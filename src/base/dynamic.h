// A dynamic image: volumes on one grid, each for a stretch of time.
#pragma once

#include "base/image.h"

// In seconds from the start of the acquisition; the end is not included.
typedef struct {
  double start, end;
} MiTimeSpan;

typedef struct {
  MiImage *image;
  MiTimeSpan span;
} MiFrameImage;

// An empty array of MiFrameImage that releases their images.
GArray *mi_dynamic_new(void);
// `image` gets a new reference.
void mi_dynamic_add(GArray *frames, MiImage *image, MiTimeSpan span);

// A new reference to the image of a single frame. `frames` may be NULL after an error; `path` is
// only named in errors.
MiImage *mi_dynamic_only_image(const GArray *frames, const char *path, GError **error);

static inline const MiFrameImage *mi_dynamic_at(const GArray *frames, guint index) {
  return &g_array_index(frames, MiFrameImage, index);
}
