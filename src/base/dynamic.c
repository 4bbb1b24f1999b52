#include "base/dynamic.h"

static void clear_frame(gpointer frame) {
  mi_image_unref(((MiFrameImage *)frame)->image);
}

GArray *mi_dynamic_new(void) {
  GArray *frames = g_array_new(FALSE, FALSE, sizeof(MiFrameImage));
  g_array_set_clear_func(frames, clear_frame);
  return frames;
}

void mi_dynamic_add(GArray *frames, MiImage *image, MiTimeSpan span) {
  MiFrameImage frame = {mi_image_ref(image), span};
  g_array_append_val(frames, frame);
}
