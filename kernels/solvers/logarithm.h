#ifdef ON_HOST
#define logarithm log
#else
// ln x for a positive, normal x, to float precision. Unlike log(), which is a call on CPU devices,
// it lets the loop around it be vectorised.
static float logarithm(float x) {
  // x = 2ⁿ m with √½ ≤ m < √2, and ln m = 2 artanh t.
  int n = (as_int(x) - as_int(M_SQRT1_2_F)) >> 23;
  float m = as_float(as_int(x) - n * (1 << 23));
  float t = (m - 1) / (m + 1), t2 = t * t;
  return n * M_LN2_F + t * (2 + t2 * (2.f / 3 + t2 * (2.f / 5 + t2 * (2.f / 7 + t2 * (2.f / 9)))));
}
#endif
