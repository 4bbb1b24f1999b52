#include "study/lab/footprint.h"

#include "base/units.h"
#include "ct/orbit.h"
#include "operators/ct/projector.h"

#include <math.h>

// Each pixel gets at least 987 dense rays, and more while a whole shadow has fewer than this.
#define DENSE_RAYS 200000

const MiVoxelSetUp mi_voxel_set_ups[MI_VOXEL_SET_UPS] = {
    {{"centre", N_("Centre")}, 749, 1198, 0.154, 616, 480, {{1, 1, 1}, {1, 1, 5}}, 8},
    {{"offset", N_("Offset")}, 749, 1198, 0.154, 616, 480, {{1, 1, 1}, {1, 1, 1}, {20, 20, 20}}, 8},
    {{"elevation", N_("High elevation")},
     541,
     949,
     1,
     768,
     768,
     {{1, 1, 1}, {1, 1, 1}, {100, 150, -100}},
     8},
};

const MiChoice mi_footprint_kinds[MI_N_FOOTPRINTS] = {
    [MI_FOOTPRINT_CUTTING_VOXEL] = {"cvp", N_("Cutting voxel")},
    [MI_FOOTPRINT_TT] = {"tt", N_("TT")},
    [MI_FOOTPRINT_SIDDON] = {"siddon", N_("Siddon")},
    [MI_FOOTPRINT_DENSE] = {"dense", N_("Dense rays")},
};

static MiCtGeometry *one_view(const MiVoxelSetUp *set_up, double degrees) {
  return mi_orbit_to_geometry(
      &(MiOrbit){MI_BEAM_CONE, set_up->columns, set_up->rows, 1,
                 .pixel = {set_up->pixel, set_up->pixel}, .source_axis = set_up->source_axis,
                 .source_detector = set_up->source_detector, .first_angle = mi_radians(degrees)});
}

// The pixels that the voxel's corners span, and one more all round.
static MiDetectorWindow find_shadow(const MiCamera *camera, const MiGrid *voxel) {
  double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
  for (int corner = 0; corner < 8; corner++) {
    double point[3], pixel[2];
    for (int axis = 0; axis < 3; axis++)
      point[axis] = mi_grid_position(voxel, axis, (corner >> axis & 1) - 0.5);
    mi_camera_project(camera, point, pixel);
    for (int side = 0; side < 2; side++) {
      low[side] = fmin(low[side], pixel[side]);
      high[side] = fmax(high[side], pixel[side]);
    }
  }
  MiDetectorWindow window = {.bin = {1, 1}};
  for (int side = 0; side < 2; side++) {
    window.first[side] = (int)lround(low[side]) - 1;
    window.size[side] = (int)lround(high[side]) + 2 - window.first[side];
  }
  return window;
}

// A view for each dense ray, with the detector shifted by a part of a pixel. The shifts form a
// Fibonacci lattice: no two share a column or a row, so n rays place an edge as finely as n × n
// would on a square grid.
static MiCtGeometry *shifted_copies(const MiCtGeometry *view) {
  int count = 987, stride = 610;
  while (count * view->columns * view->rows < DENSE_RAYS) {
    count += stride;
    stride = count - stride;
  }
  MiCtGeometry *copies = mi_ct_geometry_new(view->beam, view->columns, view->rows, count);
  for (int i = 0; i < count; i++) {
    double across = (i + 0.5) / count, down = (i * stride % count + 0.5) / count;
    copies->cameras[i] = view->cameras[0];
    mi_camera_remap(&copies->cameras[i],
                    (const double[2][3]){{1, 0, across - 0.5}, {0, 1, down - 0.5}});
  }
  return copies;
}

// The mean over the geometry's views.
static MiPlane *project(const MiGrid *voxel, const MiCtGeometry *geometry, const MiCtModel *model,
                        MiCompute *compute) {
  g_autoptr(MiOperator) projector = mi_ct_projector_new(compute, voxel, geometry, model);
  g_autoptr(MiBuffer) one = mi_vector_new_filled(compute, 1, 1);
  g_autoptr(MiBuffer) data = mi_vector_new(compute, projector->range_length);
  mi_operator_forward(projector, data, one);
  g_autofree float *values = g_new(float, projector->range_length);
  mi_vector_read(data, values);
  gsize pixels = (gsize)geometry->columns * geometry->rows;
  g_autofree double *sums = g_new0(double, pixels);
  for (gsize view = 0; view < (gsize)geometry->views; view++)
    for (gsize i = 0; i < pixels; i++)
      sums[i] += values[view * pixels + i];
  MiPlane *plane = mi_plane_new(geometry->columns, geometry->rows);
  for (gsize i = 0; i < pixels; i++)
    plane->values[i] = (float)(sums[i] / geometry->views);
  return plane;
}

static double percent_error(const MiPlane *plane, const MiPlane *truth) {
  double error = 0, norm = 0;
  for (int i = 0; i < truth->width * truth->height; i++) {
    error += pow(plane->values[i] - truth->values[i], 2);
    norm += pow(truth->values[i], 2);
  }
  return 100 * sqrt(error / norm);
}

MiFootprints mi_footprints(const MiVoxelSetUp *set_up, double degrees, MiCompute *compute) {
  g_autoptr(MiCtGeometry) whole = one_view(set_up, degrees);
  MiDetectorWindow window = find_shadow(whole->cameras, &set_up->voxel);
  g_autoptr(MiCtGeometry) view = mi_ct_geometry_crop(whole, &window);
  g_autoptr(MiCtGeometry) dense = shifted_copies(view);
  const MiCtModel models[MI_N_FOOTPRINTS] = {
      [MI_FOOTPRINT_CUTTING_VOXEL] = {MI_CT_CUTTING_VOXEL},
      [MI_FOOTPRINT_TT] = {MI_CT_FOOTPRINT},
      [MI_FOOTPRINT_SIDDON] = {MI_CT_SIDDON, .rays = set_up->rays},
      [MI_FOOTPRINT_DENSE] = {MI_CT_SIDDON},
  };
  MiFootprints found = {whole->cameras[0]};
  for (MiFootprintKind kind = 0; kind < MI_N_FOOTPRINTS; kind++) {
    MiPlane *plane =
        project(&set_up->voxel, kind == MI_FOOTPRINT_DENSE ? dense : view, &models[kind], compute);
    plane->x = mi_axis_counting(_("Column"), window.first[MI_COLUMN], plane->width);
    plane->y = mi_axis_counting(_("Row"), window.first[MI_ROW], plane->height);
    plane->y.reversed = TRUE;
    plane->unit = "mm";
    found.planes[kind] = plane;
  }
  for (MiFootprintKind kind = 0; kind < MI_FOOTPRINT_DENSE; kind++)
    found.errors[kind] = percent_error(found.planes[kind], found.planes[MI_FOOTPRINT_DENSE]);
  return found;
}

void mi_footprints_clear(MiFootprints *footprints) {
  for (MiFootprintKind kind = 0; kind < MI_N_FOOTPRINTS; kind++)
    g_clear_pointer(&footprints->planes[kind], mi_plane_unref);
}

MiPlane *mi_footprint_difference(const MiFootprints *footprints, MiFootprintKind kind) {
  const MiPlane *dense = footprints->planes[MI_FOOTPRINT_DENSE];
  MiPlane *plane = mi_plane_new(dense->width, dense->height);
  plane->x = dense->x;
  plane->y = dense->y;
  plane->unit = dense->unit;
  for (int i = 0; i < dense->width * dense->height; i++)
    plane->values[i] = footprints->planes[kind]->values[i] - dense->values[i];
  return plane;
}

void mi_error_curve_extend(MiErrorCurve *curve, const MiVoxelSetUp *set_up, int views,
                           MiCompute *compute) {
  int end = MIN(curve->done + views, curve->count);
  for (; curve->done < end && mi_compute_pause(compute); curve->done++) {
    curve->degrees[curve->done] = 360.0 * curve->done / curve->count;
    g_auto(MiFootprints) found = mi_footprints(set_up, curve->degrees[curve->done], compute);
    for (MiFootprintKind kind = 0; kind < MI_FOOTPRINT_DENSE; kind++)
      curve->errors[kind][curve->done] = found.errors[kind];
  }
}

double mi_error_curve_mean(const MiErrorCurve *curve, MiFootprintKind kind) {
  double sum = 0;
  for (int i = 0; i < curve->done; i++)
    sum += curve->errors[kind][i];
  return sum / curve->done;
}

MiPlot *mi_error_curve_plot(const MiErrorCurve *curve) {
  MiPlot *plot = mi_plot_new(_("Error in each view"), _("View angle"), _("Error"));
  plot->x = (MiAxis){plot->x.label, "°", 0, 360};
  plot->y.unit = "%";
  for (MiFootprintKind kind = 0; kind < MI_FOOTPRINT_DENSE; kind++)
    mi_plot_add(plot, _(mi_footprint_kinds[kind].label), MI_SERIES_LINE, curve->degrees,
                curve->errors[kind], curve->done);
  return plot;
}
