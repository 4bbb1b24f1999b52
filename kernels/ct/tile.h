// The view that voxels.cl adds to. On a GPU a work-group first sums its block's shadow in local
// memory, so that a pixel takes one atomic addition in global memory instead of dozens.
#include "ct/cuts.h"
#include "ct/scatter.h"

#define TILE_SUMS 1024
#define TILE_COLUMNS 64 // at most

typedef struct {
  global Sum *pixels;
#ifdef SHAPE_GPU
  local Sum *tile;
  int2 corner, size; // of the tile, in columns and rows
#endif
} Canvas;

// What misses the tile goes straight to the view, so the tile's place matters only for speed.
INLINE void add_to_pixels(const Setup *setup, const Canvas *canvas, intv column, intv row,
                          floatv value) {
#ifdef SHAPE_GPU
  uint2 within = as_uint2((int2)(column, row) - canvas->corner);
  if (value != 0 && within.x < canvas->size.x && within.y < canvas->size.y) {
    merge_local_sum(canvas->tile + within.y * canvas->size.x + within.x, to_sum(value));
    return;
  }
#endif
  scatter(canvas->pixels, row * setup->columns + column, value);
}

#ifdef SHAPE_GPU

#define EACH_IN_GROUP(i, count) \
  for (int i = get_local_id(1) * BLOCK + get_local_id(0); i < (count); i += BLOCK * BLOCK)

// Over the shadow of the block that starts at voxel (x, y, z), as far as there is room.
INLINE void place_tile(Canvas *canvas, const Setup *setup, const View *view, int x, int y, int z) {
  real least[2] = {setup->columns, setup->rows}, greatest[2] = {0, 0};
  for (int corner = 0; corner < 8; corner++) {
    real xs = x + BLOCK * (corner & 1) - 0.5f * setup->size[0];
    real ys = y + BLOCK * (corner >> 1 & 1) - 0.5f * setup->size[1];
    real s = view->along[0] * xs + view->along[1] * ys;
    real per_depth = 1 / (view->centre_depth + view->perspective * s);
    real column = (view->across[0] * xs + view->across[1] * ys + view->across[2]) * per_depth;
    Cut cut;
    place_cut(&cut, view, column, s, per_depth);
    int face = z + BLOCK * (corner >> 2);
    real place[2] = {column, setup->is_layered ? face : cut.row + face * cut.scale};
    for (int side = 0; side < 2; side++) {
      least[side] = bounded(place[side], 0, least[side]);
      greatest[side] = GREATEST(place[side], greatest[side]);
    }
  }
  int2 end =
      (int2)((int)LEAST(greatest[0] + 1, setup->columns), (int)LEAST(greatest[1] + 1, setup->rows));
  canvas->corner = (int2)((int)least[0], (int)least[1]);
  canvas->size.x = clamp(end.x - canvas->corner.x, 0, TILE_COLUMNS);
  canvas->size.y = clamp(end.y - canvas->corner.y, 0, TILE_SUMS / max(canvas->size.x, 1));
}

// Moves the tile's sums to the view, row by row, and leaves zeros.
INLINE void flush_tile(const Canvas *canvas, const Setup *setup) {
  EACH_IN_GROUP(i, canvas->size.x * canvas->size.y) {
    int2 pixel = canvas->corner + (int2)(i % canvas->size.x, i / canvas->size.x);
    if (canvas->tile[i] != 0)
      merge_sum(canvas->pixels + pixel.y * setup->columns + pixel.x, canvas->tile[i]);
    canvas->tile[i] = 0;
  }
}

#endif
