// Image-space blurring.

// A CPU work-item takes a whole row.
#ifdef SHAPE_CPU
#define FIRST_X 0
#define STEP_X 1
#else
#define FIRST_X (int)get_global_id(0)
#define STEP_X (int)get_global_size(0)
#endif

// out[x] += weight · in[x + shift], where both exist.
static void add_shifted(global float *restrict out, global const float *restrict in, int count,
                        int shift, float weight) {
  int end = min(count, count - shift), x = FIRST_X;
  if (x < -shift)
    x += (-shift - x + STEP_X - 1) / STEP_X * STEP_X;
  for (; x < end; x += STEP_X)
    out[x] += weight * in[x + shift];
}

// out[i] = Σ taps[reach + j] · in[i − sense · j] along one axis. A sense of -1 gives the adjoint.
kernel void convolve(global float *restrict out, global const float *restrict in, int4 size,
                     int axis, global const float *taps, int reach, int sense, int wrap) {
  int y = get_global_id(1), z = get_global_id(2);
  long row = ((long)z * size.y + y) * size.x;
  int count = axis == 0 ? size.x : axis == 1 ? size.y : size.z, here = axis == 1 ? y : z;
  long stride = axis == 1 ? size.x : (long)size.x * size.y;
  for (int x = FIRST_X; x < size.x; x += STEP_X)
    out[row + x] = 0;
  for (int j = -reach; j <= reach; j++) {
    float tap = taps[reach + j];
    int shift = wrap ? (-sense * j % count + count) % count : -sense * j;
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
