// Between an image [z][y][x] and the projectors' padded copy of it.
#include "pet/setup.h"

// A CPU work-item takes a whole row of columns, which stays in its cache while it is transposed.
#ifdef SHAPE_CPU
#define EACH_COLUMN(x, count) for (int x = 0; x < (count); x++)
#else
#define EACH_COLUMN(x, count) for (int x = get_global_id(0); x < (count); x += get_global_size(0))
#endif

kernel void pad(global float *restrict padded, global const float *restrict image, MiPetBox box) {
  int y = get_global_id(1), nx = box.size[0], ny = box.size[1], nz = box.size[2];
  EACH_COLUMN(x, nx + 2) {
    global float *column = padded + y * box.stride[1] + x * box.stride[0];
    int filled = x >= 1 && x <= nx && y >= 1 && y <= ny ? nz : 0;
    global const float *source = image + (y - 1) * nx + (x - 1);
    column[0] = 0;
    for (int z = 0; z < filled; z++)
      column[z + 1] = source[z * (long)nx * ny];
    for (int z = filled + 1; z < box.stride[0]; z++)
      column[z] = 0;
  }
}

// The sum of `copies` padded images.
kernel void unpad(global float *restrict image, global float *restrict padded, MiPetBox box,
                  int copies) {
  int y = get_global_id(1), nx = box.size[0], ny = box.size[1], nz = box.size[2];
  global float *row = padded + (y + 1) * box.stride[1] + box.stride[0] + 1;
  EACH_COLUMN(x, nx) {
    global float *column = row + x * box.stride[0];
    for (long copy = 1; copy < copies; copy++)
      for (int z = 0; z < nz; z++)
        column[z] += column[copy * box.length + z];
  }
  for (int z = 0; z < nz; z++)
    EACH_COLUMN(x, nx) image[(z * ny + y) * nx + x] = row[x * box.stride[0] + z];
}
