// The TT projector's part of cuts.h. A voxel's shadow is a trapezoid along the columns, times one
// along the rows, times the chord of the ray through its centre (Long, Fessler and Balter's A3).

INLINE void find_shadow(Cutter *cutter, const Setup *setup, const View *view, realv x, real y) {
  realv low[2], high[2];
#pragma unroll
  for (int diagonal = 0; diagonal < 2; diagonal++) {
    real sign = diagonal == 0 ? 0.5f : -0.5f;
    real across = view->across[0] / 2 + sign * view->across[1];
    real along = view->perspective * (view->along[0] / 2 + sign * view->along[1]);
    realv a = (cutter->numerator + across) / (cutter->depth + along);
    realv b = (cutter->numerator - across) / (cutter->depth - along);
    low[diagonal] = LEAST(a, b);
    high[diagonal] = GREATEST(a, b);
  }
  cutter->left = LEAST(low[0], low[1]);
  cutter->knots[0] = GREATEST(low[0], low[1]);
  cutter->knots[1] = LEAST(high[0], high[1]);
  cutter->right = GREATEST(high[0], high[1]);

  realv ray_x = view->ray[0] + view->perspective * x, ray_y = view->ray[1] + view->perspective * y;
  cutter->per_length = 1 / (GREATEST(fabs(ray_x), fabs(ray_y)) + TINY);
  ray_x *= setup->voxel[0];
  ray_y *= setup->voxel[1];
  cutter->horizontal = CONVERT(ray_x * ray_x + ray_y * ray_y, float);
}

INLINE Moments all_moments(const Cutter *cutter, const View *view) {
  return (Moments){((cutter->right - cutter->left) + (cutter->knots[1] - cutter->knots[0])) / 2, 0,
                   0};
}

// The integral up to `t` of what rises from 0 at `foot` to 1 at `top`.
INLINE realv ramp_integral(realv t, realv foot, realv top) {
  realv rising = bounded(t, foot, top) - foot;
  return rising * rising / (2 * (top - foot) + TINY) + GREATEST(t - top, (realv)0);
}

INLINE Moments moments_left_of(const Cutter *cutter, const Setup *setup, const View *view,
                               realv edge) {
  realv t = LEAST(edge, cutter->right);
  return (Moments){ramp_integral(t, cutter->left, cutter->knots[0]) -
                       ramp_integral(t, cutter->knots[1], cutter->right),
                   0, 0};
}

// A face is spread between the rows of its nearest and farthest corner.
INLINE Cut describe_cut(const Cutter *cutter, const Setup *setup, const View *view, Moments part,
                        realv *s, realv *per_depth) {
  real reach = view->perspective * half_length(view);
  *s = cutter->s;
  *per_depth = cutter->depth / ((cutter->depth - reach) * (cutter->depth + reach));
  return (Cut){.weight = part.area * cutter->per_length, .blur = half_length(view) / cutter->depth};
}

// The length in mm of the ray towards voxel k.
INLINE floatv amplitude(const Setup *setup, const View *view, floatv horizontal, floatv k) {
  floatv vertical = ((float)view->ray[2] + (float)view->perspective * k) * setup->voxel[2];
  return sqrt(horizontal + vertical * vertical);
}

INLINE floatv horizontal_part(const Cutter *cutter) {
  return cutter->horizontal;
}
