// What the plane view and the plot view have in common.
#pragma once

#include "draw/pen.h"

#include <gtk/gtk.h>

// The theme's colour for text.
MiColour mi_view_ink(GtkWidget *view);

// Adds the line of text along the view's lower edge. The view has a bin layout.
GtkInscription *mi_view_add_readout(GtkWidget *view);
void mi_view_set_readout(GtkInscription *readout, const char *text);
// The part of the view above its read-out.
MiBox mi_view_box(GtkWidget *view, GtkInscription *readout);

// `sentence` may be NULL.
void mi_view_snapshot_placeholder(GtkWidget *view, GtkSnapshot *snapshot, const char *sentence);

// The menu `id` of ui/render/menus.ui opens on a secondary click, a long press and the Menu key.
void mi_view_add_menu(GtkWidget *view, const char *id);
// Adds `controller`, a GtkEventController, and returns it. `handler` gets the view first.
gpointer mi_view_listen(GtkWidget *view, gpointer controller, const char *signal,
                        GCallback handler);
// For dispose: removes the read-out and the menu.
void mi_view_remove_children(GtkWidget *view);

// A drawing that is kept from frame to frame, so that GTK repaints only what has changed.
typedef struct {
  GskRenderNode *node; // NULL where it has to be drawn again
  MiBox box;
  MiColour ink;
} MiKeptDrawing;

// Drops the drawing where it was made for another size or theme.
void mi_kept_drawing_check(MiKeptDrawing *drawing, MiBox box, MiColour ink);
// Starts a new one.
cairo_t *mi_kept_drawing_begin(MiKeptDrawing *drawing);
void mi_kept_drawing_clear(MiKeptDrawing *drawing);

graphene_rect_t mi_box_to_rect(MiBox box);
