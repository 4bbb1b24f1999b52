// The cutting voxel projector's part of cuts.h: a cut is the polygon that two column edges leave of
// a voxel's base.

INLINE void find_shadow(Cutter *cutter, const Setup *setup, const View *view, realv x, real y) {
  realv centre = cutter->numerator / cutter->depth, turn = view->perspective * centre;
  realv width =
      fabs(view->across[0] - turn * view->along[0]) + fabs(view->across[1] - turn * view->along[1]);
  realv reach = width / (2 * (cutter->depth - view->perspective * half_length(view)));
  cutter->left = centre - reach;
  cutter->right = centre + reach;
}

INLINE Moments all_moments(const Cutter *cutter, const View *view) {
  return (Moments){1, 0, (view->along[0] * view->along[0] + view->along[1] * view->along[1]) / 12};
}

// The edge is the line a x + b y = offset. The smaller side of it is a trapezoid, or a triangle, in
// a corner of the base: 0 < q < height along the axis of the smaller coefficient, and 0 < p up to a
// width that goes from p0 to p1. The larger side is the rest, which has the same first moment.
INLINE Moments moments_left_of(const Cutter *cutter, const Setup *setup, const View *view,
                               realv edge) {
  realv a = view->across[0] - edge * (view->perspective * view->along[0]);
  realv b = view->across[1] - edge * (view->perspective * view->along[1]);
  realv offset = edge * cutter->depth - cutter->numerator;
  realv large = GREATEST(fabs(a), fabs(b)), small = LEAST(fabs(a), fabs(b));
  realv inside = GREATEST((large + small) / 2 - fabs(offset), (realv)0);
  realv height = LEAST(inside / (small + TINY), (realv)1), per_large = 1 / (large + TINY);
  realv p0 = inside * per_large, p1 = (inside - small * height) * per_large;
  realv area = height * (p0 + p1) / 2;
  Moments moments = {offset > 0 ? 1 - area : area, 0, 0};
  if (setup->moments == 0)
    return moments;

  realv along_x = a < 0 ? (realv)-view->along[0] : (realv)view->along[0];
  realv along_y = b < 0 ? (realv)-view->along[1] : (realv)view->along[1];
  realv per_p = fabs(a) > fabs(b) ? along_x : along_y;
  realv top = (along_x + along_y - per_p) * height, corner = (along_x + along_y) * -0.5f;
  realv squares = p0 * p0 + p1 * p1, mixed = p0 * p1;
  realv from_corner = height * ((real)1 / 6) * (per_p * (squares + mixed) + top * (p0 + 2 * p1));
  moments.first = from_corner + corner * area;
  if (setup->moments == 1)
    return moments;

  realv second = per_p * (per_p * (p0 + p1) * squares + top * (squares + 2 * (mixed + p1 * p1))) +
                 top * top * (p0 + 3 * p1);
  second = height * ((real)1 / 12) * second + corner * (from_corner + moments.first);
  moments.second = offset > 0 ? all_moments(cutter, view).second - second : second;
  return moments;
}

// Distance is taken at the centroid, and the length along the ray is sqrt(12 variance). The bounds
// only matter in slivers, whose moments are rounding errors.
INLINE Cut describe_cut(const Cutter *cutter, const Setup *setup, const View *view, Moments part,
                        realv *s, realv *per_depth) {
  if (setup->is_layered) {
    // Rows play no part, and area / depth at the centroid is needed to first order only.
    *s = cutter->s;
    *per_depth = 1 / cutter->depth;
    realv area = part.area - view->perspective * part.first * *per_depth;
    return (Cut){.weight = view->gain * area * *per_depth};
  }
  real reach = half_length(view);
  realv per_area = 1 / GREATEST(part.area, (realv)1e-9f);
  realv centroid = bounded(part.first * per_area, -reach, reach);
  *s = cutter->s + centroid;
  *per_depth = 1 / (cutter->depth + view->perspective * centroid);
  Cut cut = {.weight = view->gain * part.area * *per_depth, .blur = 0};
  if (setup->moments == 2)
    cut.blur = *per_depth *
               sqrt(bounded(3 * (part.second * per_area - centroid * centroid), 0, reach * reach));
  return cut;
}

// The pixels are scaled instead.
INLINE floatv amplitude(const Setup *setup, const View *view, floatv horizontal, floatv k) {
  return 1;
}

INLINE floatv horizontal_part(const Cutter *cutter) {
  return 0;
}
