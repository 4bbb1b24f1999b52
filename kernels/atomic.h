// OpenCL 1.2 has no atomic addition of floats, so it is built from compare-and-swap.
static void atomic_add_float(volatile global float *target, float addend) {
  volatile global uint *bits = (volatile global uint *)target;
  uint seen = *bits, expected;
  do {
    expected = seen;
    seen = atomic_cmpxchg(bits, expected, as_uint(as_float(expected) + addend));
  } while (seen != expected);
}
