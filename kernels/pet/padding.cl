// Between an image [z][y][x] and the projectors' padded copy of it. A work-group takes one y.
#include "pet/setup.h"

#ifdef SHAPE_CPU

// Fills `copies` padded images, with sums of 0 if they are paired. A null `image` is all zeros.
kernel void pad(global float *restrict padded, global const float *restrict image, MiPetBox box,
                int copies) {
  int y = get_global_id(1), nx = box.size[0], ny = box.size[1], nz = box.size[2];
  global float *row = padded + y * box.stride[1];
  for (int x = 0; x < nx + 2; x++) {
    global float *column = row + x * box.stride[0];
    for (int i = 0; i < box.stride[0]; i++)
      column[i] = 0;
    if (image && x >= 1 && x <= nx && y >= 1 && y <= ny)
      for (int z = 0; z < nz; z++)
        column[(z + 1) * box.stride[2]] = image[(z * ny + y - 1) * nx + x - 1];
  }
  for (long copy = 1; copy < copies; copy++)
    for (int i = 0; i < box.stride[1]; i++)
      row[copy * box.length + i] = row[i];
}

// Adds up the sums of `copies` padded images.
kernel void unpad(global float *restrict image, global float *restrict padded, MiPetBox box,
                  int copies) {
  int y = get_global_id(1), nx = box.size[0], ny = box.size[1], nz = box.size[2];
  global float *row = padded + (y + 1) * box.stride[1];
  for (long copy = 1; copy < copies; copy++)
    for (int i = 0; i < box.stride[1]; i++)
      row[i] += row[copy * box.length + i];
  global const float *sums = row + box.stride[0] + 2 * box.stride[2] - 1;
  for (int z = 0; z < nz; z++)
    for (int x = 0; x < nx; x++)
      image[(z * ny + y) * nx + x] = sums[x * box.stride[0] + z * box.stride[2]];
}

#else

// A GPU has one copy, which is not paired. Squares of x and z are turned in local memory, so that
// neighbouring work-items both read and write neighbouring floats.
#define SIDE 32

#define EACH_SQUARE(x, z, nx, nz) \
  for (int x = 0; x < nx; x += SIDE) \
    for (int z = 0; z < nz; z += SIDE)

#define EACH_IN_SQUARE(fast, slow) \
  for (int fast = get_local_id(0) % SIDE, slow = get_local_id(0) / SIDE; slow < SIDE; \
       slow += get_local_size(0) / SIDE)

kernel void pad(global float *restrict padded, global const float *restrict image, MiPetBox box,
                int copies) {
  local float square[SIDE][SIDE + 1];
  int y = get_global_id(1), nx = box.size[0], ny = box.size[1], nz = box.size[2];
  EACH_SQUARE(x, z, nx + 2, nz + 2) {
    EACH_IN_SQUARE(i, j) {
      bool inside = x + i >= 1 && x + i <= nx && y >= 1 && y <= ny && z + j >= 1 && z + j <= nz;
      square[j][i] = inside ? image[((z + j - 1) * ny + y - 1) * nx + x + i - 1] : 0;
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    EACH_IN_SQUARE(j, i) {
      if (x + i < nx + 2 && z + j < nz + 2)
        padded[y * box.stride[1] + (x + i) * box.stride[0] + z + j] = square[j][i];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
  }
}

kernel void unpad(global float *restrict image, global float *restrict padded, MiPetBox box,
                  int copies) {
  local float square[SIDE][SIDE + 1];
  int y = get_global_id(1), nx = box.size[0], ny = box.size[1], nz = box.size[2];
  global const float *first = padded + (y + 1) * box.stride[1] + box.stride[0] + 1;
  EACH_SQUARE(x, z, nx, nz) {
    EACH_IN_SQUARE(j, i) {
      if (x + i < nx && z + j < nz)
        square[j][i] = first[(x + i) * box.stride[0] + z + j];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    EACH_IN_SQUARE(i, j) {
      if (x + i < nx && z + j < nz)
        image[((z + j) * ny + y) * nx + x + i] = square[j][i];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
  }
}

#endif
