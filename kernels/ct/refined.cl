// Zeroes the box of voxels from `corner` that the range covers.
kernel void clear_box(global float *volume, int4 size, int4 corner, int width) {
  ulong y = corner.y + get_global_id(1), z = corner.z + get_global_id(2);
  if (get_global_id(0) < width)
    volume[(z * size.y + y) * size.x + corner.x + get_global_id(0)] = 0;
}
