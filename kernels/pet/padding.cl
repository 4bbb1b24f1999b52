// Between an image [z][y][x] and the projectors' padded copy of it.
// Only a CPU has more than one copy.
#include "pet/rows.h"
#include "pet/setup.h"

// Fills `copies` padded images, with sums of 0 if they are paired. A null `image` is all zeros.
kernel void pad(global float *restrict padded, global const float *restrict image, MiPetBox box,
                int copies) {
  int y = get_global_id(1), nx = box.size[0], ny = box.size[1], nz = box.size[2];
  global float *row = padded + y * box.stride[1];
  EACH_IN_ROW(x, 0, nx + 2) {
    global float *column = row + x * box.stride[0];
    for (int i = 0; i < box.stride[0]; i++)
      column[i] = 0;
    if (image && x >= 1 && x <= nx && y >= 1 && y <= ny)
      for (int z = 0; z < nz; z++)
        column[(z + 1) * box.stride[2]] = image[(z * ny + y - 1) * nx + x - 1];
  }
  for (long copy = 1; copy < copies; copy++)
    EACH_IN_ROW(i, 0, box.stride[1]) row[copy * box.length + i] = row[i];
}

// Adds up the sums of `copies` padded images.
kernel void unpad(global float *restrict image, global float *restrict padded, MiPetBox box,
                  int copies) {
  int y = get_global_id(1), nx = box.size[0], ny = box.size[1], nz = box.size[2];
  global float *row = padded + (y + 1) * box.stride[1];
  for (long copy = 1; copy < copies; copy++)
    EACH_IN_ROW(i, 0, box.stride[1]) row[i] += row[copy * box.length + i];
  global const float *sums = row + box.stride[0] + 2 * box.stride[2] - 1;
  for (int z = 0; z < nz; z++)
    EACH_IN_ROW(x, 0, nx)
  image[(z * ny + y) * nx + x] = sums[x * box.stride[0] + z * box.stride[2]];
}
