#include "operators/ct/fbp-detector.h"

#define SAME_PIXEL 0.01

typedef struct {
  double column, row;
} Spot;

static Spot spot_of(MiVec image) {
  return (Spot){image.at[0] / image.at[2], image.at[1] / image.at[2]};
}

// Where the rays of one camera fall on another that shares its source or its direction.
static MiField map_between(const MiCamera *from, const MiCamera *to, MiBeam beam) {
  MiPinhole pinhole = mi_pinhole(from, beam);
  const MiField *rays = beam == MI_BEAM_CONE ? &pinhole.direction : &pinhole.origin;
  MiCamera turn = *to;
  for (int i = 0; i < 3; i++)
    turn.matrix[i][3] = 0;
  return (MiField){mi_camera_image(beam == MI_BEAM_CONE ? &turn : to, rays->first),
                   mi_camera_image(&turn, rays->per_column), mi_camera_image(&turn, rays->per_row)};
}

// The least and greatest place of the pixels from `first` to `last`.
static void find_bounds(const MiField *map, Spot first, Spot last, Spot bounds[2]) {
  bounds[0] = (Spot){INFINITY, INFINITY};
  bounds[1] = (Spot){-INFINITY, -INFINITY};
  for (int corner = 0; corner < 4; corner++) {
    Spot spot = spot_of(mi_field_at(map, corner & 1 ? last.column : first.column,
                                    corner & 2 ? last.row : first.row));
    bounds[0] = (Spot){MIN(bounds[0].column, spot.column), MIN(bounds[0].row, spot.row)};
    bounds[1] = (Spot){MAX(bounds[1].column, spot.column), MAX(bounds[1].row, spot.row)};
  }
}

// A level camera with the pixels' size of `camera`, and its principal point at (0, 0).
static MiCamera level_camera(const MiCamera *camera, MiBeam beam, MiVec axis,
                             gboolean *transposed) {
  MiPinhole pinhole = mi_pinhole(camera, beam);
  MiVec ahead = beam == MI_BEAM_CONE ? mi_vec_from(camera->matrix[2]) : pinhole.direction.first;
  MiVec measured[2];
  for (int i = 0; i < 2; i++)
    measured[i] = mi_vec_reject(mi_vec_from(camera->matrix[i]), mi_vec_unit(ahead));
  *transposed = fabs(mi_vec_dot(mi_vec_unit(measured[0]), axis)) >
                fabs(mi_vec_dot(mi_vec_unit(measured[1]), axis));
  ahead = mi_vec_unit(beam == MI_BEAM_CONE ? mi_vec_reject(ahead, axis) : ahead);
  MiVec across = mi_vec_unit(mi_vec_cross(axis, ahead));
  MiVec rows[3] = {mi_vec_scale(mi_vec_length(measured[*transposed]), across),
                   mi_vec_scale(mi_vec_length(measured[!*transposed]), mi_vec_cross(ahead, across)),
                   ahead};
  MiCamera level = {.matrix[2][3] = 1};
  for (int i = 0; i < (beam == MI_BEAM_CONE ? 3 : 2); i++) {
    for (int j = 0; j < 3; j++)
      level.matrix[i][j] = rows[i].at[j];
    level.matrix[i][3] = -mi_vec_dot(rows[i], pinhole.origin.first);
  }
  return level;
}

static void move_principal_point(MiCamera *camera, double columns, double rows) {
  mi_camera_remap(camera, (const double[2][3]){{1, 0, columns}, {0, 1, rows}});
}

// Growing by whole pixels on both sides keeps the middle of the detector on its pixels.
static int grown(int pixels, double extent) {
  return MAX(pixels + 2 * (int)lround((extent + 1 - pixels) / 2), 1);
}

MiCtGeometry *mi_fbp_level_geometry(const MiCtGeometry *measured, MiVec axis, GError **error) {
  g_autoptr(MiCtGeometry) level = mi_ct_geometry_new(measured->beam, 1, 1, measured->views);
  for (int v = 0; v < level->views; v++) {
    gboolean transposed = FALSE;
    level->cameras[v] = level_camera(&measured->cameras[v], level->beam, axis, &transposed);
    MiField map = map_between(&measured->cameras[v], &level->cameras[v], level->beam);
    Spot bounds[2];
    find_bounds(&map, (Spot){0, 0}, (Spot){measured->columns - 1, measured->rows - 1}, bounds);
    double width = bounds[1].column - bounds[0].column, height = bounds[1].row - bounds[0].row;
    if (!(width + height < 4.0 * (measured->columns + measured->rows)))
      return mi_fail_null(
          error, MI_ERROR_MISMATCH,
          _("View %d looks too steeply along the rotation axis for FBP or FDK. Use an "
            "iterative algorithm such as CGLS."),
          v);
    level->columns =
        MAX(level->columns, grown(transposed ? measured->rows : measured->columns, width));
    level->rows = MAX(level->rows, grown(transposed ? measured->columns : measured->rows, height));
    move_principal_point(&level->cameras[v], -bounds[0].column - width / 2,
                         -bounds[0].row - height / 2);
  }
  for (int v = 0; v < level->views; v++)
    move_principal_point(&level->cameras[v], (level->columns - 1) / 2.0, (level->rows - 1) / 2.0);
  return g_steal_pointer(&level);
}

MiFbpPatch mi_fbp_patch(const MiCtGeometry *level, const MiCtGeometry *measured, int view,
                        int first_row, int last_row) {
  MiField map = map_between(&level->cameras[view], &measured->cameras[view], level->beam);
  Spot bounds[2];
  find_bounds(&map, (Spot){0, first_row}, (Spot){level->columns - 1, last_row}, bounds);
  int first = (int)CLAMP(floor(bounds[0].row) - 1, 0, measured->rows - 1);
  int last = (int)CLAMP(floor(bounds[1].row) + 2, 0, measured->rows - 1);
  return (MiFbpPatch){map, measured->columns, first, last - first + 1};
}

// The Catmull-Rom spline, which blurs less than a straight line would.
static void spline_taps(double place, int count, int index[4], float weight[4]) {
  place = fmin(fmax(place, 0), count - 1);
  float t = (float)(place - (int)place), rest = 1 - t;
  for (int i = 0; i < 4; i++)
    index[i] = CLAMP((int)place + i - 1, 0, count - 1);
  weight[0] = -0.5f * t * rest * rest;
  weight[1] = 1 + t * t * (1.5f * t - 2.5f);
  weight[2] = 1 + rest * rest * (1.5f * rest - 2.5f);
  weight[3] = -0.5f * rest * t * t;
}

static float interpolate(const MiFbpPatch *patch, Spot spot) {
  int columns[4], rows[4];
  float across[4], down[4], sum = 0;
  spline_taps(spot.column, patch->columns, columns, across);
  spline_taps(spot.row - patch->first_row, patch->n_rows, rows, down);
  for (int r = 0; r < 4; r++) {
    const float *line = patch->values + (gsize)rows[r] * patch->columns;
    sum += down[r] * (across[0] * line[columns[0]] + across[1] * line[columns[1]] +
                      across[2] * line[columns[2]] + across[3] * line[columns[3]]);
  }
  return sum;
}

// The offset of the measured pixel that a level one coincides with, or -1.
static gssize same_pixel(const MiFbpPatch *patch, int column, int row) {
  Spot spot = spot_of(mi_field_at(&patch->map, column, row));
  double x = CLAMP(round(spot.column), 0, patch->columns - 1);
  double y = CLAMP(round(spot.row), patch->first_row, patch->first_row + patch->n_rows - 1);
  if (hypot(spot.column - x, spot.row - y) < SAME_PIXEL)
    return (gssize)(y - patch->first_row) * patch->columns + (gssize)x;
  return -1;
}

void mi_fbp_patch_read(const MiFbpPatch *patch, int row, float *line, int length) {
  gssize first = same_pixel(patch, 0, row), second = same_pixel(patch, 1, row);
  gssize last = same_pixel(patch, length - 1, row), stride = second - first;
  if (first >= 0 && second >= 0 && last >= 0 && last == first + stride * (length - 1))
    for (int i = 0; i < length; i++)
      line[i] = patch->values[first + i * stride];
  else
    for (int i = 0; i < length; i++)
      line[i] = interpolate(patch, spot_of(mi_field_at(&patch->map, i, row)));
}
