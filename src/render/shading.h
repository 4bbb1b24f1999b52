// A colour map, scale and window that several views and a control can share.
//
// Signal:
//   changed ()
#pragma once

#include "draw/look.h"

#include <gtk/gtk.h>

#define MI_TYPE_SHADING (mi_shading_get_type())
G_DECLARE_FINAL_TYPE(MiShading, mi_shading, MI, SHADING, GObject)

// Linear, with an automatic window.
MiShading *mi_shading_new(MiColourMap map);

const MiLook *mi_shading_get_look(MiShading *self);
void mi_shading_set_map(MiShading *self, MiColourMap map);
void mi_shading_set_scale(MiShading *self, MiScale scale);

// Ends the automatic window.
void mi_shading_set_window(MiShading *self, double low, double high);
gboolean mi_shading_get_automatic(MiShading *self);
void mi_shading_set_automatic(MiShading *self, gboolean automatic);
// The range that an automatic window shows. A view calls this for each plane that it is given.
void mi_shading_suggest(MiShading *self, double least, double greatest);
// What the automatic window is, or would be.
MiLook mi_shading_get_suggestion(MiShading *self);
// The middle of an automatic diverging window: 0 at first, and 1 suits a ratio.
void mi_shading_set_centre(MiShading *self, double centre);

// A button for a toolbar that shows the colour map, and opens a popover to change all of this.
GtkWidget *mi_shading_button_new(MiShading *shading);
