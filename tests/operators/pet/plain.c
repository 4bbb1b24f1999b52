#include "plain.h"

#include <math.h>

typedef struct {
  double start[3], span[3], length;
} Segment;

// In fractions of a segment.
typedef struct {
  double from, to;
} Range;

static Range both(Range a, Range b) {
  return (Range){fmax(a.from, b.from), fmin(a.to, b.to)};
}

// A level segment is inside if it is at `low`, and at `high` only where that is `closed`.
static Range between(const Segment *s, int axis, double low, double high, gboolean closed) {
  double p = s->start[axis], d = s->span[axis];
  if (d == 0)
    return (Range){0, p >= low && (p < high || (closed && p == high)) ? 1 : -1};
  return (Range){fmin((low - p) / d, (high - p) / d), fmax((low - p) / d, (high - p) / d)};
}

static Range in_cylinder(const Segment *s, const MiGrid *grid) {
  double radius = fmax(mi_grid_extent(grid, MI_X), mi_grid_extent(grid, MI_Y)) / 2 -
                  fmax(grid->voxel[MI_X], grid->voxel[MI_Y]) / 1000;
  double x = s->start[MI_X] - grid->centre[MI_X], y = s->start[MI_Y] - grid->centre[MI_Y];
  double a = pow(s->span[MI_X], 2) + pow(s->span[MI_Y], 2);
  double b = x * s->span[MI_X] + y * s->span[MI_Y], c = x * x + y * y - radius * radius;
  if (a == 0 || b * b <= a * c)
    return (Range){0, a == 0 && c < 0 ? 1 : -1};
  return (Range){(-b - sqrt(b * b - a * c)) / a, (-b + sqrt(b * b - a * c)) / a};
}

static Range in_image(const Segment *s, const MiGrid *grid, const MiPetModel *model) {
  Range range = {0, 1};
  for (int axis = 0; axis < 3; axis++)
    range = both(range, between(s, axis, mi_grid_position(grid, axis, -0.5),
                                mi_grid_position(grid, axis, grid->size[axis] - 0.5), TRUE));
  return model->clip_cylinder ? both(range, in_cylinder(s, grid)) : range;
}

static double density(const PlainTof *tof, double x) {
  return exp(-x * x / (2 * tof->sigma * tof->sigma)) / (tof->sigma * sqrt(2 * G_PI));
}

// The mass of a Gaussian in a bin `x` away, leaving out what is beyond `limit`.
static double bin_mass(const PlainTof *tof, double x, double limit) {
  double low = CLAMP(x - tof->bin_width / 2, -limit, limit);
  double high = CLAMP(x + tof->bin_width / 2, -limit, limit);
  return (erf(high / (tof->sigma * G_SQRT2)) - erf(low / (tof->sigma * G_SQRT2))) / 2;
}

static double piece_weight(const Segment *s, Range piece, const PlainTof *tof, gboolean cut_piece) {
  double from = (piece.from - 0.5) * s->length - tof->centre, reach = tof->cut * tof->sigma;
  double to = (piece.to - 0.5) * s->length - tof->centre;
  if (tof->kind == MI_TOF_NONE)
    return to - from;
  if (tof->kind == MI_TOF_CONTINUOUS) {
    from = cut_piece ? CLAMP(from, -reach, reach) : from;
    to = cut_piece ? CLAMP(to, -reach, reach) : to;
    return fabs(from + to) / 2 < reach ? (to - from) * density(tof, (from + to) / 2) : 0;
  }
  const int steps = 200;
  double sum = 0;
  for (int i = 0; i < steps; i++)
    sum += bin_mass(tof, from + (to - from) * (i + 0.5) / steps, reach);
  return sum * (to - from) / steps / erf(tof->cut / G_SQRT2);
}

static Range in_layer(const Segment *s, const MiGrid *grid, int axis, int index, Range range) {
  return both(range, between(s, axis, mi_grid_position(grid, axis, index - 0.5),
                             mi_grid_position(grid, axis, index + 0.5), FALSE));
}

static void add_ray(double *row, const MiGrid *grid, const MiPetModel *model, const Segment *s,
                    const PlainTof *tof, double share) {
  Range inside = in_image(s, grid, model);
  for (int z = 0; z < grid->size[MI_Z]; z++) {
    Range slice = in_layer(s, grid, MI_Z, z, inside);
    for (int y = 0; y < grid->size[MI_Y] && slice.from < slice.to; y++) {
      Range strip = in_layer(s, grid, MI_Y, y, slice);
      for (int x = 0; x < grid->size[MI_X] && strip.from < strip.to; x++) {
        Range piece = in_layer(s, grid, MI_X, x, strip);
        if (piece.from < piece.to)
          row[mi_grid_offset(grid, x, y, z)] +=
              share * piece_weight(s, piece, tof, model->clip_cylinder);
      }
    }
  }
}

static void level_normal(const Segment *s, double across[3]) {
  double level = hypot(s->span[MI_X], s->span[MI_Y]);
  across[MI_X] = level > 0 ? -s->span[MI_Y] / level : 1;
  across[MI_Y] = level > 0 ? s->span[MI_X] / level : 0;
  across[MI_Z] = 0;
}

static void add_siddon(double *row, const MiGrid *grid, const MiPetModel *model, const Segment *s,
                       const PlainTof *tof) {
  int rays = MAX(model->rays, 1);
  int upward = s->span[MI_X] == 0 && s->span[MI_Y] == 0 ? MI_Y : MI_Z;
  double across[3];
  level_normal(s, across);
  for (int i = 0; i < rays; i++)
    for (int j = 0; j < rays; j++) {
      Segment ray = *s;
      for (int axis = 0; axis < 3; axis++)
        ray.start[axis] += ((i + 0.5) / rays - 0.5) * model->crystal[0] * across[axis];
      ray.start[upward] += ((j + 0.5) / rays - 0.5) * model->crystal[1];
      add_ray(row, grid, model, &ray, tof, 1.0 / (rays * rays));
    }
}

// Of a plane `x` from the kernel's centre, where planes are `step` apart.
static double plane_weight(const PlainTof *tof, double x, double step) {
  if (tof->kind == MI_TOF_NONE)
    return step;
  // Sinograms share a plane among bins. List mode shares a bin among planes.
  gboolean over_bins = tof->kind == MI_TOF_SINOGRAM, binned = tof->kind != MI_TOF_CONTINUOUS;
  double spacing = over_bins ? tof->bin_width : step, reach = tof->cut * tof->sigma;
  int first = (int)floor((x - reach) / spacing), last = (int)ceil((x + reach) / spacing);
  if (over_bins && last - first >= 64) {
    first = (int)round(x / spacing) - 32;
    last = first + 63;
  }
  if (first > 0 || last < 0)
    return 0;
  double sum = 0;
  for (int i = first; i <= last; i++)
    sum += binned ? bin_mass(tof, x - i * spacing, INFINITY) : density(tof, x - i * spacing);
  if (!binned)
    return density(tof, x) / sum;
  return (over_bins ? step : tof->bin_width) * bin_mass(tof, x, INFINITY) / sum;
}

// Summed over strips of the cylinder's section, in each of which the sphere is a disc.
double plain_shared_volume(double sphere, double cylinder, double distance) {
  const int strips = 200;
  double low = fmax(-sphere, distance - cylinder), high = fmin(sphere, distance + cylinder);
  double volume = 0;
  for (int i = 0; i < strips && low < high; i++) {
    double angle = G_PI * (i + 0.5) / strips, x = low + (high - low) * (1 - cos(angle)) / 2;
    double disc = sqrt(sphere * sphere - x * x);
    double y = fmin(disc, sqrt(cylinder * cylinder - pow(x - distance, 2)));
    double area = 2 * (y * sqrt(disc * disc - y * y) + disc * disc * asin(y / disc));
    volume += area * (high - low) / 2 * sin(angle) * G_PI / strips;
  }
  return volume;
}

// The share of a plane's sample that goes to the voxel `offset` millimetres from it.
static double footprint(const MiGrid *grid, const MiPetModel *model, const Segment *s, int main,
                        const double offset[3]) {
  const double *voxel = grid->voxel;
  double across[3], tent = 1, along = 0, sideways = 0, squared = 0;
  level_normal(s, across);
  for (int axis = 0; axis < 3; axis++) {
    tent *= fmax(1 - fabs(offset[axis]) / voxel[axis], 0);
    along += offset[axis] * s->span[axis] / s->length;
    sideways += offset[axis] * across[axis];
    squared += offset[axis] * offset[axis];
  }
  if (model->kernel == MI_PET_JOSEPH)
    return tent;

  double distance = sqrt(fmax(squared - along * along, 0));
  double seen_area = voxel[0] * voxel[1] * voxel[2] / voxel[main] * fabs(s->span[main]) / s->length;
  if (model->kernel == MI_PET_VOLUME) {
    double sphere = fmax(fmax(voxel[0], voxel[1]), voxel[2]) / G_SQRT2;
    double cylinder = fmax(model->crystal[0], model->crystal[1]) / G_SQRT2;
    return seen_area * plain_shared_volume(sphere, cylinder, distance) /
           (4 * G_PI / 3 * pow(sphere, 3) * G_PI * cylinder * cylinder);
  }
  double width = fmax(model->crystal[0], fmax(voxel[MI_X], voxel[MI_Y]));
  double height = fmax(model->crystal[1], voxel[MI_Z]);
  gboolean flat = model->within_slice && main != MI_Z;
  double upward = flat ? 0 : sqrt(fmax(distance * distance - sideways * sideways, 0));
  double cone = 1 - hypot(sideways / width, upward / height);
  if (cone <= 0.01 ||
      (flat && (offset[MI_Z] <= -voxel[MI_Z] / 2 || offset[MI_Z] > voxel[MI_Z] / 2)))
    return 0;
  return flat ? cone * voxel[1 - main] * fabs(across[1 - main]) / width
              : cone * seen_area / (G_PI * width * height / 3);
}

static int main_axis(const Segment *s) {
  int main = fabs(s->span[MI_Z]) > fabs(s->span[MI_Y]) ? MI_Z : MI_Y;
  return fabs(s->span[MI_X]) > fabs(s->span[main]) ? MI_X : main;
}

static void add_planes(double *row, const MiGrid *grid, const MiPetModel *model, const Segment *s,
                       const PlainTof *tof) {
  Range inside = in_image(s, grid, model);
  int m = main_axis(s), u = (m + 1) % 3, v = (m + 2) % 3, at[3];
  double a = s->start[m] + inside.from * s->span[m], b = s->start[m] + inside.to * s->span[m];
  for (at[m] = 0; at[m] < grid->size[m] && inside.from < inside.to; at[m]++) {
    double plane = mi_grid_position(grid, m, at[m]), fraction = (plane - s->start[m]) / s->span[m];
    if (plane <= fmin(a, b) || plane > fmax(a, b))
      continue;
    double weight = plane_weight(tof, (fraction - 0.5) * s->length - tof->centre,
                                 grid->voxel[m] * s->length / fabs(s->span[m]));
    for (at[u] = 0; at[u] < grid->size[u] && weight > 0; at[u]++)
      for (at[v] = 0; at[v] < grid->size[v]; at[v]++) {
        double offset[3] = {0};
        offset[u] = mi_grid_position(grid, u, at[u]) - s->start[u] - fraction * s->span[u];
        offset[v] = mi_grid_position(grid, v, at[v]) - s->start[v] - fraction * s->span[v];
        row[mi_grid_offset(grid, at[0], at[1], at[2])] +=
            weight * footprint(grid, model, s, m, offset);
      }
  }
}

void plain_row(double *row, const MiGrid *grid, const MiPetModel *model, const float ends[6],
               PlainTof tof) {
  Segment s = {0};
  for (int axis = 0; axis < 3; axis++) {
    s.start[axis] = ends[axis];
    s.span[axis] = (double)ends[3 + axis] - ends[axis];
    s.length = hypot(s.length, s.span[axis]);
  }
  if (s.length > 0)
    (model->kernel == MI_PET_SIDDON ? add_siddon : add_planes)(row, grid, model, &s, &tof);
}
