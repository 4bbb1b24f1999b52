#include "study/simulate/sequence.h"

#include "draw/figure.h"
#include "io/file.h"
#include "study/simulate/truth.h"

#include <errno.h>

#define FIGURE_WIDTH 480
#define FIGURE_HEIGHT 400
#define PIXELS_PER_POINT 2

GArray *mi_sequence_of(const MiResult *result) {
  GArray *frames = mi_kept_iterations_new();
  const MiVolume *last = NULL;
  for (guint i = 0; i < result->kept->len; i++) {
    MiKeptIteration frame = g_array_index(result->kept, MiKeptIteration, i);
    last = mi_volume_ref(frame.volume);
    frame.detail = NULL;
    g_array_append_val(frames, frame);
  }
  if (result->volume && result->volume->image && result->volume != last) {
    MiKeptIteration frame = {result->objective->len, mi_volume_ref(result->volume)};
    g_array_append_val(frames, frame);
  }
  return frames;
}

static char *name_frame(const MiKeptIteration *frame) {
  if (frame->span.end > frame->span.start)
    return g_strdup_printf(_("Frame %u"), frame->iteration);
  return frame->iteration > 0 ? g_strdup_printf(_("Iteration %u"), frame->iteration)
                              : g_strdup(_("Reconstruction"));
}

static GBytes *draw_frame(const MiKeptIteration *frame, const MiImage *truth, MiSlicePlace place,
                          MiLook look) {
  const MiImage *image = frame->volume->image;
  g_autoptr(cairo_surface_t) paper =
      mi_paper_new((truth ? 2 : 1) * FIGURE_WIDTH, FIGURE_HEIGHT, PIXELS_PER_POINT);
  g_autoptr(cairo_t) cr = cairo_create(paper);
  for (int side = 0; side < (truth ? 2 : 1); side++) {
    MiFigure figure = {.ink = MI_BLACK};
    g_autoptr(MiPlane) plane = mi_panel_cut_image(side == 0 ? MI_PANEL_IMAGE : MI_PANEL_ERROR,
                                                  image, truth, place, &figure.look);
    g_autofree char *title =
        side == 0 ? name_frame(frame)
                  : g_strdup_printf(_("Error %.1f %%"), mi_image_error(image, truth));
    figure.plane = plane;
    figure.title = title;
    figure.look = side == 0 ? look : figure.look;
    mi_draw_figure(cr, (MiBox){side * FIGURE_WIDTH, 0, FIGURE_WIDTH, FIGURE_HEIGHT}, &figure);
  }
  return mi_surface_to_png(paper);
}

static char *frame_path(const char *folder, guint index) {
  return g_strdup_printf("%s/frame-%04u.png", folder, index + 1);
}

gboolean mi_sequence_write(const char *folder, const GArray *kept, const MiImage *truth,
                           MiSlicePlace place, const MiTask *task, GError **error) {
  g_return_val_if_fail(kept->len > 0, FALSE);
  if (g_mkdir_with_parents(folder, 0777) != 0)
    return mi_fail(error, MI_ERROR_FORMAT, _("The folder “%s” cannot be made: %s."), folder,
                   g_strerror(errno));
  g_autofree char *beyond = frame_path(folder, kept->len);
  if (g_file_test(beyond, G_FILE_TEST_EXISTS))
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” already holds a longer sequence. Choose another folder."), folder);
  const MiKeptIteration *frames = &g_array_index(kept, MiKeptIteration, 0);
  MiLook look;
  mi_plane_unref(
      mi_panel_cut_image(MI_PANEL_IMAGE, frames[kept->len - 1].volume->image, truth, place, &look));
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  for (guint i = 0; i < kept->len; i++) {
    if (!mi_task_step(task, _("Drawing the pictures"), (double)i / kept->len, error))
      return FALSE;
    g_autoptr(GBytes) png = draw_frame(&frames[i], truth, place, look);
    g_autofree char *path = frame_path(folder, i);
    if (!mi_file_write(path, g_bytes_get_data(png, NULL), g_bytes_get_size(png), error))
      return FALSE;
  }
  return mi_outputs_commit(outputs, error);
}
