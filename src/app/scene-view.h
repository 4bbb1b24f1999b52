// A wire-frame drawing in scanner millimetres that the user turns and zooms, with labelled axes, a
// scale bar and a read-out. Its owner draws the contents, and calls gtk_widget_queue_draw().
//
// Signals. (x, y) is in pixels, to compare with what mi_scene_project() gives:
//   draw-scene (cairo_t *cr, const MiScene *scene)
//   hover (const MiScene *scene, double x, double y)   NAN when the pointer leaves
//   pick (const MiScene *scene, double x, double y)    a click without a drag
#pragma once

#include "app/scene.h"

#include <gtk/gtk.h>

#define MI_TYPE_SCENE_VIEW (mi_scene_view_get_type())
G_DECLARE_FINAL_TYPE(MiSceneView, mi_scene_view, MI, SCENE_VIEW, GtkWidget)

GtkWidget *mi_scene_view_new(void);

// The box that should fill the view, by two opposite corners. Until it is set, or when `low` is
// NULL, the placeholder is shown.
void mi_scene_view_set_bounds(MiSceneView *self, const double low[3], const double high[3]);
void mi_scene_view_set_placeholder(MiSceneView *self, const char *sentence);
void mi_scene_view_set_readout(MiSceneView *self, const char *text);
// Where the z axis points on the screen in the oblique and side views: up (CT), as at first, or
// across (PET).
void mi_scene_view_set_z_across(MiSceneView *self, gboolean across);
