#include "render/plane-view-private.h"
#include "render/volume-range.h"

#include <math.h>

// In place of a slice's index: the cut misses the volume.
#define MISSES (-2)

static gboolean same_extent(const MiAxis *a, const MiAxis *b) {
  return a->start == b->start && a->end == b->end;
}

static gboolean is_bottom(const MiPlaneLayer *layer) {
  return layer == layer->view->layers;
}

// Takes over `picture`, which may be NULL.
static void show_picture(MiPlaneLayer *layer, MiPicture *picture) {
  MiPlaneView *view = layer->view;
  if (!picture && !layer->picture)
    return;
  if (is_bottom(layer) &&
      !(picture && layer->picture && same_extent(&picture->plane->x, &layer->picture->plane->x) &&
        same_extent(&picture->plane->y, &layer->picture->plane->y)))
    view->zoom = view->twin && !layer->picture ? view->twin->zoom : MI_ZOOM_WHOLE;
  g_clear_pointer(&layer->picture, mi_picture_free);
  layer->picture = picture;
  gtk_widget_action_set_enabled(GTK_WIDGET(view), "view.save-png", view->layers[0].picture != NULL);
  mi_plane_view_invalidate(view);
  mi_plane_view_update_readout(view);
}

static void start_cut(MiPlaneLayer *layer);

static void on_cut(GObject *renderer, GAsyncResult *result, gpointer user_data) {
  MiPlaneLayer *layer = user_data;
  g_autoptr(MiPlaneView) view = layer->view;
  g_autoptr(GError) error = NULL;
  MiPicture *picture = mi_cut_finish(result, &error);
  layer->cutting = FALSE;
  if (!layer->volume || layer->index == MISSES || mi_error_is_cancelled(error)) {
    g_clear_pointer(&picture, mi_picture_free);
    return;
  }
  if (is_bottom(layer)) {
    g_free(view->failure);
    view->failure = error ? g_strdup(error->message) : NULL;
    gtk_widget_queue_draw(GTK_WIDGET(view));
  }
  // An outdated picture is shown too, or a fast stream of changes would show nothing.
  show_picture(layer, picture);
  if (layer->outdated)
    start_cut(layer);
}

// The bottom layer shows its nearest slice, wherever the cut lies.
static int wanted_index(const MiPlaneLayer *layer) {
  const MiPlaneView *view = layer->view;
  const MiGrid *grid = &layer->volume->grid;
  if (isnan(view->position))
    return MI_SLICE_MAXIMUM;
  if (!is_bottom(layer) && !mi_slice_is_inside(grid, view->normal, view->position))
    return MISSES;
  return mi_slice_nearest(grid, view->normal, view->position);
}

static void start_cut(MiPlaneLayer *layer) {
  MiPlaneView *view = layer->view;
  layer->normal = view->normal;
  layer->index = wanted_index(layer);
  // A hidden view waits until it is mapped, and so takes no time from a reconstruction.
  layer->outdated = layer->cutting || !gtk_widget_get_mapped(GTK_WIDGET(view));
  if (layer->index == MISSES) {
    show_picture(layer, NULL);
  } else if (!layer->outdated) {
    layer->cutting = TRUE;
    g_object_ref(view);
    mi_cut_async(view->renderer, layer->volume, layer->normal, layer->index, on_cut, layer);
  }
}

void mi_plane_layer_catch_up(MiPlaneLayer *layer) {
  if (layer->volume && layer->outdated)
    start_cut(layer);
}

static void set_shading(MiPlaneLayer *layer, MiShading *shading) {
  if (layer->shading == shading)
    return;
  g_clear_signal_handler(&layer->shading_handler, layer->shading);
  g_set_object(&layer->shading, shading);
  if (shading)
    layer->shading_handler = g_signal_connect_swapped(
        shading, "changed", G_CALLBACK(mi_plane_view_invalidate), layer->view);
  mi_plane_view_invalidate(layer->view);
}

MiShading *mi_plane_layer_shading(const MiPlaneLayer *layer) {
  return layer->shading ? layer->shading : layer->view->shading;
}

void mi_plane_layer_clear(MiPlaneLayer *layer) {
  g_clear_pointer(&layer->volume, mi_volume_unref);
  g_clear_pointer(&layer->picture, mi_picture_free);
  set_shading(layer, NULL);
}

void mi_plane_view_set_plane(MiPlaneView *self, MiPlane *plane) {
  g_return_if_fail(!plane || plane->values);
  MiPlaneLayer *bottom = &self->layers[0];
  g_clear_pointer(&bottom->volume, mi_volume_unref);
  g_clear_pointer(&self->failure, g_free);
  set_shading(bottom, NULL);
  bottom->opacity = 1;
  MiPlaneSurvey survey = plane ? mi_plane_survey(plane) : (MiPlaneSurvey){0};
  self->marks = survey.marks;
  show_picture(bottom, plane ? mi_picture_new(mi_plane_ref(plane), NULL) : NULL);
  if (plane)
    mi_shading_suggest(self->shading, survey.least, survey.greatest);
}

MiPlane *mi_plane_view_get_plane(MiPlaneView *self) {
  return self->layers[0].picture ? self->layers[0].picture->plane : NULL;
}

void mi_plane_view_set_volume(MiPlaneView *self, guint layer, MiVolume *volume, MiShading *shading,
                              double opacity) {
  g_return_if_fail(layer < MI_PLANE_VIEW_LAYERS);
  MiPlaneLayer *target = &self->layers[layer];
  g_autoptr(MiVolume) previous = target->volume;
  target->volume = volume ? mi_volume_ref(volume) : NULL;
  if (target->opacity != opacity)
    mi_plane_view_invalidate(self);
  target->opacity = opacity;
  set_shading(target, shading);
  if (layer == 0)
    self->marks = 0;
  if (!volume)
    show_picture(target, NULL);
  else if (volume != previous || !volume->image)
    start_cut(target);
}

void mi_plane_view_set_cut(MiPlaneView *self, int normal, double position) {
  self->normal = normal;
  self->position = position;
  for (MiPlaneLayer *layer = self->layers; layer < self->layers + MI_PLANE_VIEW_LAYERS; layer++)
    if (layer->volume && (layer->normal != normal || layer->index != wanted_index(layer)))
      start_cut(layer);
}

gboolean mi_plane_view_is_busy(MiPlaneView *self) {
  for (guint i = 0; i < MI_PLANE_VIEW_LAYERS; i++)
    if (self->layers[i].cutting || mi_shading_is_busy(mi_plane_layer_shading(&self->layers[i])))
      return TRUE;
  return FALSE;
}
