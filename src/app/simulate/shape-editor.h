// Adds shapes to the phantom, and lets them be dragged on a slice of it.
#pragma once

#include "app/document.h"
#include "render/plane-view.h"

#define MI_TYPE_SHAPE_EDITOR (mi_shape_editor_get_type())
G_DECLARE_FINAL_TYPE(MiShapeEditor, mi_shape_editor, MI, SHAPE_EDITOR, GtkBox)

// A row of controls. `slice` must last as long as they do.
GtkWidget *mi_shape_editor_new(MiDocument *document, MiPlaneView *slice);
// The axis that the slice cuts; z at first.
void mi_shape_editor_set_normal(MiShapeEditor *self, int normal);
