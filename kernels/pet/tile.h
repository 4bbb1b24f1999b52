// A few neighbouring planes of the image, laid out so that a block is four consecutive floats.
// They are stored [plane][row][column] as pairs: a voxel, and the one in the next row. Columns run
// along u and rows along v, and beyond the image lie zeros.
#include "pet/blocks.h"

// Of the image's first voxel. A line may pass a whole row below it, and truncation must round down.
#define FIRST_COLUMN 1
#define FIRST_ROW 2

typedef struct {
  global float *pairs;
  int2 planes, rows; // the first and the last
  int3 size;         // of the image, in the order k, u, v
  long3 stride;      // likewise
  int pitch, area;   // pairs in a row, and in a plane
} Tile;

INLINE Tile lay_tile(global float *room, const MiPetBox *box, int axis, int2 planes, int2 rows) {
  int3 size = AS_VECTOR(int3, box->size);
  long3 stride = (long3)(1, size.x, (long)size.x * size.y);
  int pitch = IN_ORDER(size, axis).y + MI_PET_TILE_BORDER;
  return (Tile){room,
                planes,
                rows,
                IN_ORDER(size, axis),
                IN_ORDER(stride, axis),
                pitch,
                pitch * (rows.y - rows.x + 1)};
}

INLINE global float *tile_row(const Tile *tile, int plane, int row) {
  return tile->pairs +
         2 * ((long)(plane - tile->planes.x) * tile->area + (row - tile->rows.x) * tile->pitch);
}

INLINE void clear_tile(const Tile *tile) {
  long count = 2 * (long)tile->area * (tile->planes.y - tile->planes.x + 1);
  for (long i = 0; i < count; i++)
    tile->pairs[i] = 0;
}

// The first voxel of the image's row that is nearest to `row`, in the tile's first plane.
INLINE long image_row(const Tile *tile, int row) {
  return (tile->planes.x - 1) * tile->stride.x +
         clamp(row - FIRST_ROW, 0, tile->size.z - 1) * tile->stride.z;
}

INLINE bool is_in_image(const Tile *tile, int row) {
  return row >= FIRST_ROW && row < FIRST_ROW + tile->size.z;
}

// Two neighbouring rows, of the image or of the tile. One that does not exist has a mask of 0, and
// points to one that does.
typedef struct {
  global const float *first, *second;
  int first_mask, second_mask;
} Rows;

INLINE float2 read_rows(Rows rows, long i) {
  return (float2)(as_float(as_int(rows.first[i]) & rows.first_mask),
                  as_float(as_int(rows.second[i]) & rows.second_mask));
}

INLINE void move_voxel(global float *restrict target, Rows source, long voxel, long pair,
                       bool into_tile) {
  float2 both = read_rows(source, into_tile ? voxel : 2 * pair);
  if (into_tile) {
    target[2 * pair] = both.x;
    target[2 * pair + 1] = both.y;
  } else {
    target[voxel] += both.x + both.y;
  }
}

// One row of every plane, in the order of the image's memory.
INLINE void move_row(const Tile *tile, global float *restrict target, Rows source, bool into_tile) {
  long n_planes = tile->planes.y - tile->planes.x + 1, n_columns = tile->size.y;
  if (tile->stride.y == 1) {
    for (long k = 0; k < n_planes; k++)
      for (long u = 0; u < n_columns; u++)
        move_voxel(target, source, k * tile->stride.x + u, k * tile->area + u, into_tile);
    return;
  }
  for (long u = 0; u < n_columns; u++)
#pragma unroll
    for (long k = 0; k < MI_PET_TILE_PLANES; k++)
      if (k < n_planes)
        move_voxel(target, source, u * tile->stride.y + k, k * tile->area + u, into_tile);
}

INLINE global float *first_pair(const Tile *tile, int row) {
  return tile_row(tile, tile->planes.x, clamp(row, tile->rows.x, tile->rows.y)) + 2 * FIRST_COLUMN;
}

INLINE void fill_tile(const Tile *tile, global const float *image) {
  for (int row = tile->rows.x; row <= tile->rows.y; row++) {
    Rows source = {image + image_row(tile, row), image + image_row(tile, row + 1),
                   -is_in_image(tile, row), -is_in_image(tile, row + 1)};
    move_row(tile, first_pair(tile, row), source, true);
    for (int plane = tile->planes.x; plane <= tile->planes.y; plane++) {
      global float2 *pairs = (global float2 *)tile_row(tile, plane, row);
      pairs[0] = 0;
      for (int column = FIRST_COLUMN + tile->size.y; column < tile->pitch; column++)
        pairs[column] = 0;
    }
  }
}

// The adjoint of fill_tile().
INLINE void add_tile(global float *image, const Tile *tile) {
  for (int row = tile->rows.x; row <= tile->rows.y + 1; row++) {
    Rows source = {first_pair(tile, row), first_pair(tile, row - 1) + 1, -(row <= tile->rows.y),
                   -(row > tile->rows.x)};
    if (is_in_image(tile, row))
      move_row(tile, image + image_row(tile, row), source, false);
  }
}

// For lines at (u, v). One without weight in this plane may be anywhere, but is kept in the tile.
INLINE Crossing cross_tile(const Tile *tile, Real u, Real v) {
  Whole column = to_whole(u), row = to_whole(v);
  uint16 offset = (as_uint16(row) - tile->rows.x) * tile->pitch + as_uint16(column);
  uint16 last = tile->area - 2;
  return (Crossing){as_whole(offset < last ? offset : last), u - to_real(column), v - to_real(row)};
}

// Volatile, since reading the lanes back from memory costs less than extracting them.
typedef volatile union {
  Whole vector;
  uint lane[LANES];
} Offsets;

#define EIGHT_FROM(i) i, i + 1, i + 2, i + 3, i + 4, i + 5, i + 6, i + 7

INLINE float8 load_two_blocks(global const float *plane, long first, long second) {
  return SHUFFLE(uint8, LOAD4(plane + 2 * first), LOAD4(plane + 2 * second), EIGHT_FROM(0));
}

INLINE Real gather_blocks(global const float *plane, const Offsets *at, Blocks b) {
  Real voxels[4];
#pragma unroll
  for (int i = 0; i < 4; i++) {
    float8 lower = load_two_blocks(plane, at->lane[i], at->lane[i + 4]);
    float8 upper = load_two_blocks(plane, at->lane[i + 8], at->lane[i + 12]);
    voxels[i] = SHUFFLE(uint16, lower, upper, EIGHT_FROM(0), EIGHT_FROM(8));
  }
  transpose_fours(voxels);
  return b.w00 * voxels[0] + (b.w01 * voxels[1] + (b.w10 * voxels[2] + b.w11 * voxels[3]));
}

INLINE void scatter_blocks(global float *plane, const Offsets *at, Blocks b) {
  Real weights[4] = {b.w00, b.w01, b.w10, b.w11};
  transpose_fours(weights);
#pragma unroll
  for (int i = 0; i < LANES; i++) {
    global float *block = plane + 2L * at->lane[i];
    Real w = weights[i % 4];
    STORE4(block, LOAD4(block) + (i < 4 ? w.s0123 : i < 8 ? w.s4567 : i < 12 ? w.s89ab : w.scdef));
  }
}
