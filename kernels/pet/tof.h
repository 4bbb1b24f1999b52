// Time-of-flight weights. One of TOF_NONE, TOF_CONTINUOUS, TOF_BIN and TOF_SINOGRAM is defined.
// Places x are in sigmas from the most likely point or the bin's centre, towards the line's end.
#include "pet/normal.h"
#include "pet/path.h"

// The most bins that one plane of a sinogram feeds.
#define MAX_WINDOW_BINS 64

typedef struct {
  float centre, sigma; // in millimetres; the centre is measured from the line's middle
} Arrival;

INLINE bool is_usable(Arrival arrival) {
  return arrival.sigma > 0 && fabs(arrival.centre) + arrival.sigma < INFINITY;
}

// The kernel of one value, laid along a path. Only in a packet do the lanes differ.
typedef struct {
  MiPetTiming timing;
  Real k; // the plane coordinate at which x is 0
  Real per_plane;
  Real half_bin; // in sigmas
  float sigma;
} Tof;

INLINE Tof lay_tof(const MiPetTiming *timing, Arrival arrival, const Path *path) {
  return (Tof){*timing, (Real)(path->k + arrival.centre / path->step),
               (Real)(path->step / arrival.sigma), (Real)(timing->bin_width / (2 * arrival.sigma)),
               arrival.sigma};
}

// In sigmas.
INLINE float plane_thickness(const Tof *tof) {
  return fabs(FIRST_LANE(tof->per_plane));
}

// The planes within `reach` sigmas of the kernel's centre.
INLINE float2 tof_window(const Tof *tof, float reach) {
  float planes = reach / plane_thickness(tof);
  return FIRST_LANE(tof->k) + (float2)(-planes, planes);
}

// `high` is not negative.
INLINE Real mass_between(Real low, Real high) {
  return most(normal_tail(low) - upper_tail(high), 0.0f);
}

INLINE Real bin_mass(const Tof *tof, Real x) {
  return mass_between(magnitude(x) - tof->half_bin, magnitude(x) + tof->half_bin);
}

INLINE Real fitted_bin_mass(const MiPetTiming *timing, Real x) {
  Real square = least(x * x, timing->curve_end), root = timing->curve[MI_PET_CURVE_TERMS - 1];
#pragma unroll
  for (int i = MI_PET_CURVE_TERMS - 2; i >= 0; i--)
    root = root * square + timing->curve[i];
  return eighth_power(root);
}

// Pieces of a line, for Siddon's method.

// normal_tail_area(|z|) for the Gaussian that is cut off, up to a constant and a factor.
INLINE Real cut_tail_area(const Tof *tof, Real z) {
  z = least(magnitude(z), tof->timing.cut);
  return normal_tail_area(z) + z * tof->timing.tail_at_cut;
}

// What a piece needs to know of an end that is `place` planes from plane `k`. For bins it is, up to
// a constant, the integral from there onwards of the share that the bin takes of a Gaussian cut off
// and scaled back to 1. The shares of neighbouring bins telescope, so that bins add up to the
// length.
INLINE Real tof_mark(const Tof *tof, Real k, Real place) {
#if defined(TOF_BIN) || defined(TOF_SINOGRAM)
  Real x = (k + place - tof->k) * tof->per_plane;
  Real blur = cut_tail_area(tof, x - tof->half_bin) - cut_tail_area(tof, x + tof->half_bin);
  return blur * (1 / (1 - 2 * tof->timing.tail_at_cut)) - within(x, -tof->half_bin, tof->half_bin);
#else
  return place;
#endif
}

// The weight of the piece between two marks, before piece_scale(). Not for continuous values.
INLINE Real marked_weight(Real from, Real to) {
  return magnitude(to - from);
}

// What weigh_pieces() leaves out in the slab about plane `k`.
INLINE Real slab_factor(const Tof *tof, Real k) {
#ifdef TOF_CONTINUOUS
  if (tof->timing.is_wide)
    return normal_density((k - tof->k) * tof->per_plane);
#endif
  return 1;
}

// The three pieces between `places`, which rise and are in planes from plane `k`.
INLINE void weigh_pieces(Real weights[3], const Tof *tof, Real k, const Real places[4]) {
#ifdef TOF_CONTINUOUS
  // The middle of a piece lies at x + h·m, where m is the sum of its ends.
  Real x = (k - tof->k) * tof->per_plane, h = 0.5f * tof->per_plane;
  if (tof->timing.is_wide) {
    // φ(x + h·m) / φ(x) by Taylor's series, in place of two more Gaussians.
    Real first = x * -h, square = first * first, bend = -0.5f * h * h;
    Real second = 0.5f * square + bend, third = first * (square * (1 / 6.0f) + bend);
#pragma unroll
    for (int i = 0; i < 3; i++) {
      Real m = places[i] + places[i + 1];
      weights[i] = (places[i + 1] - places[i]) * (((third * m + second) * m + first) * m + 1);
    }
    return;
  }
#pragma unroll
  for (int i = 0; i < 3; i++)
    weights[i] = (places[i + 1] - places[i]) * normal_density(x + h * (places[i] + places[i + 1]));
#else
#pragma unroll
  for (int i = 0; i < 3; i++)
    weights[i] = marked_weight(tof_mark(tof, k, places[i]), tof_mark(tof, k, places[i + 1]));
#endif
}

INLINE float piece_scale(const Tof *tof, const Path *path) {
#if defined(TOF_NONE)
  return fabs(path->step);
#elif defined(TOF_CONTINUOUS)
  return plane_thickness(tof);
#else
  return tof->sigma;
#endif
}

// The range of k within the cut.
INLINE float2 tof_stretch(const Tof *tof) {
  return tof_window(tof, tof->timing.cut + FIRST_LANE(tof->half_bin));
}

// Samples on planes, for the other models.

// The weight of plane `k`, before plane_scale().
INLINE Real plane_weight(const Tof *tof, Real k) {
  Real x = (k - tof->k) * tof->per_plane;
#if defined(TOF_NONE)
  return 1;
#elif defined(TOF_CONTINUOUS)
  return normal_density(x);
#elif defined(TOF_BIN)
  return tof->timing.curve_end > 0 ? fitted_bin_mass(&tof->timing, x) : bin_mass(tof, x);
#else
  // The plane is shared among a window of whole bins, counted here from this one.
  Real width = 2 * tof->half_bin, reach = tof->timing.cut / width;
  Real bin = x * (1 / width);
  Real first = round_down(bin - reach), last = -round_down(-bin - reach);
  Whole too_wide = last - first >= MAX_WINDOW_BINS;
  first = too_wide ? round_down(bin + 0.5f) - MAX_WINDOW_BINS / 2 : first;
  last = too_wide ? first + (MAX_WINDOW_BINS - 1) : last;
  Real window = mass_between((first - 0.5f) * width - x, (last + 0.5f) * width - x);
  return first <= 0 && last >= 0 ? bin_mass(tof, x) / window : 0.0f;
#endif
}

// The first and last plane with a weight.
INLINE float2 tof_planes(const Tof *tof) {
#ifdef TOF_SINOGRAM
  float2 window = tof_window(tof, tof->timing.cut + 2 * FIRST_LANE(tof->half_bin));
#else
  float2 window = tof_window(tof, tof->timing.cut);
#endif
  return (float2)(floor(window.x), ceil(window.y));
}

// The sum of plane_weight() over `planes`. Where the kernel is wide that is an integral, once
// Sheppard's correction has taken the variance of one plane's thickness off the Gaussian's.
INLINE float sum_of_weights(const Tof *tof, float2 planes) {
  float thickness = plane_thickness(tof), centre = FIRST_LANE(tof->k);
  Real sum = 0;
  if (thickness > 0.4f) {
    for (int i = 0; i <= (int)(planes.y - planes.x); i += LANES) {
      Real k = planes.x + i + LANE_INDEX;
      sum += k <= planes.y ? plane_weight(tof, k) : 0.0f;
    }
    return sum_lanes(sum);
  }
  float sigma = 1 - thickness * thickness * (1 / 24.0f + thickness * thickness / 1152);
  float2 ends = ((float2)(centre - planes.x, planes.y - centre) + 0.5f) * thickness;
  // Lanes 0 and 1 are the two ends of the window at one edge of the bin, 2 and 3 at the other.
  for (int i = 0; i < 4; i += LANES) {
    Real lane = i + LANE_INDEX, end = lane == 0 || lane == 2 ? (Real)ends.x : (Real)ends.y;
#ifdef TOF_CONTINUOUS
    sum += lane < 2 ? 0.5f - upper_tail(end / sigma) : 0.0f;
#else
    Real z = (lane < 2 ? end - tof->half_bin : end + tof->half_bin) / sigma;
    Real area = sigma * (normal_tail_area(magnitude(z)) + most(-z, 0.0f));
    sum += lane < 2 ? tof->half_bin - area : lane < 4 ? area : 0.0f;
#endif
  }
  return sum_lanes(sum) / thickness;
}

// In list mode the weights of the whole window, inside the image or not, add up to the bin's width,
// or to 1 for a density.
INLINE float plane_scale(const Tof *tof, const Path *path, float2 planes) {
#if defined(TOF_NONE) || defined(TOF_SINOGRAM)
  return fabs(path->step);
#elif defined(TOF_CONTINUOUS)
  return 1 / sum_of_weights(tof, planes);
#else
  return tof->timing.bin_width / sum_of_weights(tof, planes);
#endif
}
