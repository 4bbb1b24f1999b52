// Turns planes into pixels. One OpenGL context and two shaders serve all of a window's views, so a
// new view costs no context and no compilation. Use it on the main thread.
#pragma once

#include "draw/plane.h"
#include "render/sharing.h"

typedef struct MiPainter MiPainter;

// Compiles the shaders, and draws with them once.
MiPainter *mi_painter_new(GdkDisplay *display, GError **error);
void mi_painter_unref(MiPainter *painter);
// Makes its context current, and deletes the textures that pictures have let go of.
void mi_painter_begin(MiPainter *painter);
// Whether OpenGL runs on the processor.
gboolean mi_painter_is_software(MiPainter *painter);

// A plane with its values: on the host, or in a shared texture.
typedef struct {
  MiPlane *plane;
  MiSharedTexture *shared;
  MiPainter *uploader; // holds the textures below
  guint values_texture, marks_texture;
  guint colours_texture; // the cells as `look` colours them
  MiLook look;
} MiPicture;

// On any thread. Takes over both; `shared` may be NULL.
MiPicture *mi_picture_new(MiPlane *plane, MiSharedTexture *shared);
void mi_picture_free(MiPicture *picture);

// NAN where it cannot be had. `painter` may be NULL.
float mi_picture_read(const MiPicture *picture, MiPainter *painter, int column, int row);

typedef struct {
  MiPicture *picture;
  MiLook look;
  double opacity;
} MiCoat;

typedef struct {
  MiFrame frame;
  int scale;            // pixels to a point
  gboolean into_memory; // otherwise the result may stay in an OpenGL texture
  const MiCoat *coats;  // the lowest first
  guint n_coats;
} MiPainting;

// The node fills the frame's box. Draws with cairo where `painter` is NULL, or a plane is too large
// for OpenGL. OpenGL has finished with the pictures when this returns.
GskRenderNode *mi_paint(MiPainter *painter, const MiPainting *painting);
