#include "base/units.h"
#include "ct/trajectory.h"
#include "io/ct/readers.h"

#include <math.h>

static void add_beam(MiFacts *facts, MiBeam beam, int rows) {
  const char *cone = rows == 1 ? _("Fan") : _("Cone");
  mi_facts_say(facts, _("Beam"), "%s", beam == MI_BEAM_CONE ? cone : _("Parallel"));
  mi_facts_put(facts, "beam", json_string(beam == MI_BEAM_CONE ? "cone" : "parallel"));
}

static void add_angles(MiFacts *facts, int views, double first, double last) {
  // Adding 0 turns −0 into 0.
  double from = round(mi_degrees(first) * 1e9) / 1e9 + 0, to = round(mi_degrees(last) * 1e9) / 1e9;
  mi_facts_say(facts, _("Views"), _("%d, from %.6g° to %.6g°"), views, from, to);
  mi_facts_put(facts, "views", json_integer(views));
  mi_facts_put(facts, "first_angle", mi_json_number(from));
  mi_facts_put(facts, "last_angle", mi_json_number(to));
}

void mi_facts_add_ct_geometry(MiFacts *facts, const MiCtGeometry *geometry) {
  MiTrajectory path = mi_ct_geometry_trajectory(geometry);
  add_beam(facts, geometry->beam, geometry->rows);
  add_angles(facts, geometry->views, path.first_angle, path.last_angle);
  if (geometry->beam == MI_BEAM_CONE)
    mi_facts_put(facts, "source_axis", mi_json_number(path.source_axis));
  double focal[2] = {0}, principal[2] = {0};
  for (int view = 0; view < geometry->views; view++) {
    MiCameraParts parts;
    mi_camera_decompose(&geometry->cameras[view], geometry->beam, &parts);
    for (int side = 0; side < 2; side++) {
      focal[side] += parts.focal[side] / geometry->views;
      principal[side] += parts.principal[side] / geometry->views;
    }
    if (geometry->beam == MI_BEAM_CONE && (view == 0 || view == geometry->views - 1))
      mi_facts_put(facts, view ? "last_source" : "first_source", mi_json_numbers(parts.source, 3));
  }
  mi_facts_put(facts, "focal_length", mi_json_numbers(focal, 2));
  mi_facts_put(facts, "principal_point", mi_json_numbers(principal, 2));
}

static void describe_cameras(const MiCtFile *file, MiFacts *facts) {
  mi_facts_add_ct_geometry(facts, file->cameras);
  const json_t *focal = json_object_get(facts->json, "focal_length");
  const json_t *principal = json_object_get(facts->json, "principal_point");
  const char *unit = file->cameras_in_mm ? "mm" : _("pixels");
  if (file->cameras->beam == MI_BEAM_CONE) {
    mi_facts_say(facts, _("Source to axis"), "%.6g mm",
                 json_number_value(json_object_get(facts->json, "source_axis")));
    mi_facts_say(facts, _("Source to detector"), "%.6g %s",
                 json_number_value(json_array_get(focal, MI_COLUMN)), unit);
  }
  mi_facts_say(facts, _("Central ray"), "(%.6g, %.6g) %s",
               json_number_value(json_array_get(principal, MI_COLUMN)),
               json_number_value(json_array_get(principal, MI_ROW)), unit);
}

static void describe_orbit(const MiCtFile *file, MiFacts *facts) {
  const MiOrbit *orbit = &file->orbit;
  const MiFrames *frames = file->projections;
  int columns = frames ? frames->columns : orbit->columns,
      rows = frames ? frames->rows : orbit->rows;
  int views = frames ? frames->count : orbit->views;
  if (file->states_beam)
    add_beam(facts, orbit->beam, rows);
  if (columns > 0) {
    mi_facts_say(facts, _("Detector"), _("%d columns × %d rows"), columns, rows);
    mi_facts_put(facts, "columns", json_integer(columns));
    mi_facts_put(facts, "rows", json_integer(rows));
  }
  if (orbit->angles)
    add_angles(facts, views, orbit->angles[0], orbit->angles[orbit->views - 1]);
  else if (orbit->step != 0)
    add_angles(facts, views, orbit->first_angle, orbit->first_angle + (views - 1) * orbit->step);
  else
    mi_facts_add_number(facts, "views", _("Views"), views, NULL);
  const struct {
    const char *key, *label, *unit;
    double value;
  } stated[] = {
      {"pixel", _("Pixel size"), "mm", orbit->pixel[MI_COLUMN]},
      {"source_axis", _("Source to axis"), "mm", orbit->source_axis},
      {"source_detector", _("Source to detector"), "mm", orbit->source_detector},
      {"air", _("Air level"), NULL, file->air},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(stated); i++)
    if (stated[i].value != 0)
      mi_facts_add_number(facts, stated[i].key, stated[i].label, stated[i].value, stated[i].unit);
}

typedef struct {
  gsize pixels, finite, first_not_finite;
  double sum, least, greatest;
} Statistics;

static void gather(const float *values, int first, int count, gpointer data) {
  Statistics *all = data;
  for (gsize i = 0; i < count * all->pixels; i++)
    if (isfinite(values[i])) {
      all->finite++;
      all->sum += values[i];
      all->least = MIN(all->least, values[i]);
      all->greatest = MAX(all->greatest, values[i]);
    } else {
      all->first_not_finite = MIN(all->first_not_finite, first * all->pixels + i);
    }
}

static gboolean measure(const MiFrames *frames, Statistics *all, const MiTask *task,
                        GError **error) {
  *all = (Statistics){mi_frames_pixels(frames), .first_not_finite = G_MAXSIZE, .least = INFINITY,
                      .greatest = -INFINITY};
  return mi_frames_visit(frames, gather, all, task, error);
}

static gboolean describe_projections(const MiFrames *frames, MiFacts *facts, const MiTask *task,
                                     GError **error) {
  Statistics all;
  if (!measure(frames, &all, task, error))
    return FALSE;
  mi_facts_put(facts, "shape", json_pack("[iii]", frames->count, frames->rows, frames->columns));
  mi_facts_add_text(facts, "type", _("Type"), mi_element_name(frames->element));
  mi_facts_add_number(facts, "sum", _("Sum"), all.sum, NULL);
  mi_facts_add_number(facts, "mean", _("Mean"), all.sum / (double)all.finite, NULL);
  mi_facts_add_number(facts, "min", _("Minimum"), all.least, NULL);
  mi_facts_add_number(facts, "max", _("Maximum"), all.greatest, NULL);
  gsize not_finite = all.pixels * frames->count - all.finite;
  if (not_finite == 0)
    return TRUE;
  mi_facts_add_number(facts, "not_finite", _("NaN or infinite"), (double)not_finite, NULL);
  mi_facts_add_place(facts, "first_not_finite", _("The first of those"), all.first_not_finite, 3,
                     (gsize[]){frames->count, frames->rows, frames->columns});
  return TRUE;
}

static gboolean describe_fields(const MiFrames *frames, gboolean dark, MiFacts *facts,
                                const MiTask *task, GError **error) {
  Statistics all;
  if (!frames || !measure(frames, &all, task, error))
    return !frames;
  double mean = all.sum / (double)all.finite;
  mi_facts_say(facts, dark ? _("Dark fields") : _("Flat fields"), _("%d, with a mean of %.6g"),
               frames->count, mean);
  mi_facts_put(facts, dark ? "darks" : "flats", json_integer(frames->count));
  mi_facts_put(facts, dark ? "dark_mean" : "flat_mean", mi_json_number(mean));
  return TRUE;
}

gboolean mi_ct_file_describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  g_autoptr(MiCtFile) file = mi_ct_file_read(path, NULL, task, error);
  if (!file)
    return FALSE;
  if (file->cameras)
    describe_cameras(file, facts);
  else
    describe_orbit(file, facts);
  mi_facts_merge(facts, file->facts);
  if (file->no_projections)
    mi_facts_say(facts, _("Projections"), "%s", file->no_projections);
  return (!file->projections || describe_projections(file->projections, facts, task, error)) &&
         describe_fields(file->flats, FALSE, facts, task, error) &&
         describe_fields(file->darks, TRUE, facts, task, error);
}
