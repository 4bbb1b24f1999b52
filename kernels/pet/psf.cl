// Image-space blurring.

#include "pet/rows.h"
#include "real.h"

// out[x] += weight · in[x + shift], where both exist.
static void add_shifted(global real *restrict out, global const real *restrict in, int count,
                        int shift, real weight) {
  EACH_IN_ROW(x, max(-shift, 0), min(count, count - shift)) out[x] += weight * in[x + shift];
}

static int wrapped(int index, int count) {
  return (index % count + count) % count;
}

// out[i] = Σ taps[reach + j] · in[i − sense · j] along one axis. A sense of -1 gives the adjoint.
kernel void convolve(global real *restrict out, global const real *restrict in, int4 size, int axis,
                     global const real *taps, int reach, int sense, int wrap) {
  int y = get_global_id(1), z = get_global_id(2);
  long row = ((long)z * size.y + y) * size.x;
  int count = axis == 0 ? size.x : axis == 1 ? size.y : size.z, here = axis == 1 ? y : z;
  long stride = axis == 1 ? size.x : (long)size.x * size.y;
  EACH_IN_ROW(x, 0, size.x)
  out[row + x] = 0;
  for (int j = -reach; j <= reach; j++) {
    real tap = taps[reach + j];
    int shift = wrap ? wrapped(-sense * j, count) : -sense * j;
    if (axis == 0) {
      add_shifted(out + row, in + row, count, shift, tap);
      if (wrap)
        add_shifted(out + row, in + row, count, shift - count, tap);
    } else {
      int there = wrap ? (here + shift) % count : here + shift;
      if (there >= 0 && there < count)
        add_shifted(out + row, in + row + (there - here) * stride, size.x, 0, tap);
    }
  }
}

// Like add_shifted(), with a weight for each x that is the product of three taps.
static void add_varying(global real *restrict out, global const real *restrict in, int count,
                        int shift, global const real *restrict a, global const real *restrict b,
                        global const real *restrict c, int adjoint) {
  int tap = adjoint ? shift : 0;
  EACH_IN_ROW(x, max(-shift, 0), min(count, count - shift)) {
    out[x] += a[x + tap] * b[x + tap] * c[x + tap] * in[x + shift];
  }
}

// Adds one separable term of a blur that differs from place to place, for rows from `first_row` on.
// A voxel gathers with its own kernel; in the adjoint, with those of the voxels it gathers from.
// `taps` is [table][tap][x], with the taps for 0 to `reach` voxels along x, then y, then z.
kernel void add_variant(global real *restrict out, global const real *restrict in, int4 size,
                        ulong first_row, global const real *taps, global const int *table_of_row,
                        int4 reach, int adjoint, int wrap) {
  long row = first_row + get_global_id(1), per_table = (reach.x + reach.y + reach.z + 3L) * size.x;
  out += row * size.x;
  for (int dz = -reach.z; dz <= reach.z; dz++)
    for (int dy = -reach.y; dy <= reach.y; dy++) {
      int y = row % size.y + dy, z = row / size.y + dz;
      if (!wrap && (y < 0 || y >= size.y || z < 0 || z >= size.z))
        continue;
      long source = (long)wrapped(z, size.z) * size.y + wrapped(y, size.y);
      global const real *table = taps + table_of_row[adjoint ? source : row] * per_table;
      global const real *along_y = table + (reach.x + 1L + abs(dy)) * size.x;
      global const real *along_z = table + (reach.x + reach.y + 2L + abs(dz)) * size.x;
      for (int dx = -reach.x; dx <= reach.x; dx++)
        for (int turn = 0; turn <= wrap; turn++)
          add_varying(out, in + source * size.x, size.x,
                      wrap ? wrapped(dx, size.x) - turn * size.x : dx,
                      table + (long)abs(dx) * size.x, along_y, along_z, adjoint);
    }
}
