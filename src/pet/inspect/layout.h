// Where each ray lies in the picture of a sinogram, and the way back.
#pragma once

#include "draw/plane.h"
#include "pet/inspect/counts.h"

typedef enum {
  MI_LAYERS_SUMMED,
  MI_LAYERS_APART,  // a panel for each pair of layers, side by side
  MI_LAYERS_STORED, // the pairs of layers alternate from column to column
} MiLayers;

typedef struct {
  gboolean interleaved; // an even view and the odd one after it share a row
  gboolean one_tilt;    // all rays of a view run the same way; as stored, they reverse within it
  MiLayers layers;
} MiArrangement;

#define MI_AS_STORED ((MiArrangement){FALSE, FALSE, MI_LAYERS_STORED})
#define MI_AS_PHYSICAL ((MiArrangement){TRUE, TRUE, MI_LAYERS_SUMMED})

gboolean mi_arrangement_equal(MiArrangement a, MiArrangement b);

// Not changed once made. Each chord appears once, in one direction.
typedef struct {
  MiBinning *binning;
  MiArrangement arrangement;
  int width, height, panels;
  MiAxis x, y;
  int depth;      // rays in a cell: one, or all pairs of layers
  guint32 *rays;  // [row][column][depth]
  guint32 *cells; // row * width + column of each chord
} MiLayout;

MiLayout *mi_layout_new(MiBinning *binning, MiArrangement arrangement);
MiLayout *mi_layout_ref(MiLayout *layout);
void mi_layout_unref(MiLayout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiLayout, mi_layout_unref)

static inline const guint32 *mi_layout_rays(const MiLayout *layout, gsize cell) {
  return layout->rays + cell * layout->depth;
}

// All zeros, with the layout's axes.
MiPlane *mi_layout_new_plane(const MiLayout *layout);
// Likewise, with a cell for each pair of rings.
MiPlane *mi_michelogram_plane_new(int rings);

// Flags for g_free(), one for each cell: those of the lines that end in one of `ids`, in any ring.
guint8 *mi_layout_trace(const MiLayout *layout, const GArray *ids);
// Likewise the lines that pass closest to the point (x, y): its sinusoid.
guint8 *mi_layout_sinusoid(const MiLayout *layout, double x, double y);
