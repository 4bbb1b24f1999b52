// Places x and z are in sigmas from the kernel's centre.
#include "operators/plain/tof.h"

#include "ct/vector3.h"

// The most bins that one plane of a sinogram feeds.
#define MAX_WINDOW_BINS 64
// A window of more planes than this is summed on so many evenly spaced samples.
#define MAX_SUMMED_PLANES 8192

static double density(double z) {
  return exp(-z * z / 2) / sqrt(2 * G_PI);
}

// The mass above z.
static double tail(double z) {
  return erfc(z / G_SQRT2) / 2;
}

static double sigmas_to(const MiTofKernel *kernel, double place) {
  return (place - kernel->centre) / kernel->sigma;
}

static double half_bin(const MiTofKernel *kernel) {
  return kernel->bin_width / (2 * kernel->sigma);
}

static double bin_mass(const MiTofKernel *kernel, double x) {
  return tail(fabs(x) - half_bin(kernel)) - tail(fabs(x) + half_bin(kernel));
}

static void keep_within(MiRay *ray, const MiTofKernel *kernel, double reach) {
  mi_ray_cut(ray, kernel->centre - reach, kernel->centre + reach);
}

// The integral up to z of the distribution function of the Gaussian that is cut off and scaled back
// to 1, apart from a constant. `lost` is the mass cut off on one side.
static double cut_distribution_area(double z, double cut, double lost) {
  double reach = fmin(fabs(z), cut);
  return fmax(z, 0) + (density(reach) - reach * (tail(reach) - lost)) / (1 - 2 * lost);
}

// The integral up to `place` of the bin's share of that Gaussian, in millimetres.
static double share_until(const MiTofKernel *kernel, double place, double lost) {
  double x = sigmas_to(kernel, place);
  return kernel->sigma * (cut_distribution_area(x + half_bin(kernel), kernel->cut, lost) -
                          cut_distribution_area(x - half_bin(kernel), kernel->cut, lost));
}

static void trace_pieces_in_bin(MiRow *row, const MiGrid *grid, MiRay ray,
                                const MiTofKernel *kernel) {
  gsize first = row->count;
  keep_within(&ray, kernel, kernel->cut * kernel->sigma + kernel->bin_width / 2);
  mi_trace_siddon(row, grid, &ray);
  if (row->count == first)
    return;
  double lost = tail(kernel->cut), before = share_until(kernel, ray.from, lost);
  for (MiTap *tap = row->taps + first; tap < row->taps + row->count; tap++) {
    double after = share_until(kernel, tap->place + tap->weight / 2, lost);
    tap->weight = fmax(after - before, 0);
    before = after;
  }
}

// A piece counts wholly if its middle is within the cut, and none is longer than a voxel's
// diagonal.
static void trace_pieces_by_density(MiRow *row, const MiGrid *grid, MiRay ray,
                                    const MiTofKernel *kernel) {
  gsize first = row->count;
  keep_within(&ray, kernel,
              kernel->cut * kernel->sigma + (kernel->ends_ray ? 0 : mi_length3(grid->voxel)));
  mi_trace_siddon(row, grid, &ray);
  for (MiTap *tap = row->taps + first; tap < row->taps + row->count; tap++) {
    double x = sigmas_to(kernel, tap->place);
    tap->weight *= fabs(x) < kernel->cut ? density(x) / kernel->sigma : 0;
  }
}

void mi_tof_trace_siddon(MiRow *row, const MiGrid *grid, MiRay ray, const MiTofKernel *kernel) {
  if (kernel->kind == MI_TOF_NONE)
    mi_trace_siddon(row, grid, &ray);
  else if (kernel->kind == MI_TOF_CONTINUOUS)
    trace_pieces_by_density(row, grid, ray, kernel);
  else
    trace_pieces_in_bin(row, grid, ray, kernel);
}

// In a sinogram a plane is shared among a window of whole bins, counted here from the kernel's.
static double share_of_plane(const MiTofKernel *kernel, double x) {
  double width = 2 * half_bin(kernel);
  double first = floor((x - kernel->cut) / width), last = ceil((x + kernel->cut) / width);
  if (last - first >= MAX_WINDOW_BINS) {
    first = floor(x / width + 0.5) - MAX_WINDOW_BINS / 2.0;
    last = first + MAX_WINDOW_BINS - 1;
  }
  if (first > 0 || last < 0)
    return 0;
  return bin_mass(kernel, x) / (tail((first - 0.5) * width - x) - tail((last + 0.5) * width - x));
}

static double weigh_plane(const MiTofKernel *kernel, double place) {
  double x = sigmas_to(kernel, place);
  return kernel->kind == MI_TOF_CONTINUOUS ? density(x)
         : kernel->kind == MI_TOF_BIN      ? bin_mass(kernel, x)
                                           : share_of_plane(kernel, x);
}

// In list mode the window is rounded outwards to whole planes, whose weights, inside the image or
// not, add up to the bin's width, or to 1 for a density. Cuts the ray to it, and returns the scale.
static double fit_window(MiRay *ray, int axis, const MiTofKernel *kernel) {
  double step = 1 / fabs(ray->direction[axis]), reach = kernel->cut * kernel->sigma;
  double a_plane = -ray->origin[axis] / ray->direction[axis];
  double first = floor((kernel->centre - reach - a_plane) / step);
  double planes = ceil((kernel->centre + reach - a_plane) / step) - first + 1;
  double start = a_plane + (first - 0.5) * step;
  mi_ray_cut(ray, start, start + planes * step);
  if (mi_ray_is_empty(ray))
    return 0;
  int samples = (int)fmin(planes, MAX_SUMMED_PLANES);
  double spacing = planes * step / samples, integral = 0;
  for (int i = 0; i < samples; i++)
    integral += spacing * weigh_plane(kernel, start + (i + 0.5) * spacing);
  double scale = (kernel->kind == MI_TOF_BIN ? kernel->bin_width : 1) / integral;
  return isfinite(scale) ? scale : 0;
}

void mi_tof_trace_joseph(MiRow *row, const MiGrid *grid, MiRay ray, int axis,
                         const MiTofKernel *kernel) {
  double scale = 1;
  if (kernel->kind == MI_TOF_SINOGRAM)
    keep_within(&ray, kernel, kernel->cut * kernel->sigma + kernel->bin_width);
  else if (kernel->kind != MI_TOF_NONE && !mi_ray_is_empty(&ray))
    scale = fit_window(&ray, axis, kernel);
  gsize first = row->count;
  mi_trace_joseph(row, grid, &ray, axis);
  double factor = 0;
  for (gsize i = first; kernel->kind != MI_TOF_NONE && i < row->count; i++) {
    if (i == first || row->taps[i].place != row->taps[i - 1].place)
      factor = scale * weigh_plane(kernel, row->taps[i].place);
    row->taps[i].weight *= factor;
  }
}
