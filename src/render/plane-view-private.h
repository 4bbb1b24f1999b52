// Shared by the files of the plane view: plane-view.c draws, plane-layers.c keeps the pictures up
// to date, plane-input.c follows the pointer and the keys, and plane-readout.c says what is there.
#pragma once

#include "render/cut.h"
#include "render/plane-view.h"
#include "render/view-parts.h"

typedef struct {
  MiPlaneView *view;
  MiPicture *picture;
  MiVolume *volume;   // NULL for a host plane
  MiShading *shading; // NULL for the view's
  gulong shading_handler;
  double opacity;
  int normal, index; // of the latest cut asked for
  gboolean cutting;
  gboolean outdated; // another cut has to follow
} MiPlaneLayer;

typedef enum {
  MI_DRAG_NONE,
  MI_DRAG_PRESSED, // it has not moved far enough to be a drag
  MI_DRAG_SELECTING,
  MI_DRAG_PANNING,
  MI_DRAG_WINDOWING,
} MiDragKind;

typedef struct {
  double x, y;     // in the axes' coordinates; NAN while it is away
  gboolean by_key; // the view draws it
  MiDragKind drag;
  double start_x, start_y;                   // of the drag
  double mouse_x, mouse_y, press_x, press_y; // in the widget
  MiZoom start_zoom;
  MiLook start_look;
  double wheel; // turned so far towards the next step
} MiPlanePointer;

struct _MiPlaneView {
  GtkWidget parent_instance;
  MiRenderer *renderer;
  MiShading *shading;
  char *title, *placeholder;
  char *failure; // of the bottom layer's cut
  gboolean stretch, has_colour_bar;

  MiPlaneLayer layers[MI_PLANE_VIEW_LAYERS];
  guint marks; // in the bottom layer
  int normal;
  double position;

  MiZoom zoom;
  MiPlaneView *twin; // weak
  MiPlanePointer pointer;
  GtkInscription *readout;

  MiKeptDrawing border;
  MiBox room; // and the frame, as of that drawing
  MiFrame frame;
  GskRenderNode *cells; // NULL where they have to be painted again
};

typedef enum {
  MI_PLANE_HOVER,
  MI_PLANE_PICK,
  MI_PLANE_DRAG,
  MI_PLANE_STEP,
  MI_PLANE_DESCRIBE,
  MI_PLANE_DRAW_OVERLAY,
  MI_N_PLANE_SIGNALS,
} MiPlaneSignal;

guint mi_plane_view_signal(MiPlaneSignal signal);
// Has the cells and the border drawn again.
void mi_plane_view_invalidate(MiPlaneView *self);
// The frame that `zoom` would give in the present room.
MiFrame mi_plane_view_frame_for(MiPlaneView *self, MiZoom *zoom);

void mi_plane_layer_clear(MiPlaneLayer *layer);
// Starts the cut that was put off while the view was hidden.
void mi_plane_layer_catch_up(MiPlaneLayer *layer);
MiShading *mi_plane_layer_shading(const MiPlaneLayer *layer);

void mi_plane_input_class_init(GtkWidgetClass *class);
void mi_plane_input_init(MiPlaneView *self);
void mi_plane_view_update_readout(MiPlaneView *self);
