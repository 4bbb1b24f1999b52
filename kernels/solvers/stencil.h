// Kernels that look at a voxel's neighbours. They read padded images, whose halo of three voxels
// holds zeros, so they need no tests at the borders. A `lanes` holds the values of several voxels
// along x on a CPU, and of one voxel on a GPU; the same expressions serve both.
#include "real.h"

typedef struct {
  long stride[3];    // in a padded image; 0 along an axis of one voxel, which is its own neighbour
  long origin;       // of voxel (0, 0, 0) in a padded image
  long field_length; // of a padded image
  long first;        // of voxel (0, 0, 0) among the unknowns
  int size[3];
  int pass;
  int relative;       // the image is an activity, whose noise grows with its value
  float scale[3];     // the finest voxel size over this axis's; 0 along an axis of one voxel
  float nearness[27]; // 1 / distance over the 3 × 3 × 3 neighbours, summing to 1; 0 at the centre
  float edge, shape;
  float slope_gain, curvature_gain;
  float unused;
} Stencil;

// Where the voxels in hand lie.
typedef struct {
  long padded, unknown;
  int count;
} Place;

static Place place_of(const Stencil *stencil, long row, int x) {
  long y = row % stencil->size[1], z = row / stencil->size[1];
  return (Place){stencil->origin + z * stencil->stride[2] + y * stencil->stride[1] + x,
                 stencil->first + row * stencil->size[0] + x, stencil->size[0] - x};
}

#if defined(SHAPE_CPU) && !defined(ON_HOST)

typedef float8 lanes;
#define LANES 8
// One unaligned load. PoCL builds vload8() from parts, and overlapping loads keep it in parts.
typedef float8 __attribute__((aligned(4))) loose_lanes;
#define LOAD(pointer) (*(global const loose_lanes *)(pointer))

static void store(global float *target, lanes values, int count) {
  if (count >= LANES) {
    vstore8(values, 0, target);
    return;
  }
  float tail[LANES];
  vstore8(values, 0, tail);
  for (int i = 0; i < count; i++)
    target[i] = tail[i];
}

#else

typedef real lanes;
#define LANES 1
#define LOAD(pointer) (*(pointer))

static void store(global real *target, lanes values, int count) {
  *target = values;
}

#endif

#ifdef SHAPE_CPU

// A work-item walks a row.
#define FOR_VOXELS(at, step) \
  for (Place at = place_of(&stencil, first_row + get_global_id(0), 0); at.count > 0; \
       at.padded += step, at.unknown += step, at.count -= step)

#else

#define FOR_VOXELS(at, step) \
  for (Place at = place_of(&stencil, first_row + get_global_id(0), get_global_id(1)); \
       at.count > 0; at.count = 0)

#endif
