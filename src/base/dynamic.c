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

MiImage *mi_dynamic_only_image(const GArray *frames, const char *path, GError **error) {
  if (frames && frames->len > 1)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds %u volumes, where one is needed."),
                        path, frames->len);
  return frames ? mi_image_ref(mi_dynamic_at(frames, 0)->image) : NULL;
}
