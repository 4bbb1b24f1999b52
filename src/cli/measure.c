// The image tools on the command line.
#include "cli/command.h"
#include "draw/figure.h"
#include "io/file.h"
#include "measure/compare.h"
#include "measure/csv.h"
#include "measure/slice.h"

#include <string.h>

#define MAX_LENGTH 1e9
#define PICTURE_SIZE 600

#define SHAPE_OPTION(name, text, explanation) \
  { .key = (name), .label = (text), .unit = "mm", .help = (explanation), .kind = MI_SETTING_TEXT }

static const MiSetting shape_options[MI_N_MEASURE_KINDS] = {
    [MI_MEASURE_DISTANCE] =
        SHAPE_OPTION("distance", N_("Distance"), N_("Between X0,Y0,Z0,X1,Y1,Z1")),
    [MI_MEASURE_PROFILE] = SHAPE_OPTION("profile", N_("Profile"),
                                        N_("The values and the FWHM along X0,Y0,Z0,X1,Y1,Z1")),
    [MI_MEASURE_SPHERE] = SHAPE_OPTION(
        "sphere", N_("Sphere"),
        N_("Statistics in X,Y,Z,DIAMETER. Separate several shapes of one kind with “/”")),
    [MI_MEASURE_CYLINDER] = SHAPE_OPTION("cylinder", N_("Cylinder"),
                                         N_("Statistics in X,Y,Z,DIAMETER,LENGTH, along z")),
    [MI_MEASURE_BOX] = SHAPE_OPTION("box", N_("Box"),
                                    N_("Statistics in X,Y,Z,WIDTH,HEIGHT,DEPTH, about its centre")),
};

static const MiSetting minus_option = {
    .key = "minus",
    .label = N_("Image to subtract"),
    .help = N_("Subtracted first; it may lie on another grid"),
    .kind = MI_SETTING_FILE,
};

static const MiSetting mip_option = {
    .key = "mip",
    .label = N_("Projection axis"),
    .help = N_("Go on with the maximum-intensity projection along this axis"),
    .kind = MI_SETTING_CHOICE,
    .choices = (const MiChoice[]){{"x", "x"}, {"y", "y"}, {"z", "z"}, {NULL}},
};

static const MiSetting table_option = {
    .key = "table",
    .label = N_("Table"),
    .help = N_("Write the measurements to this CSV file"),
    .kind = MI_SETTING_TEXT,
};

static const MiSetting plot_option = {
    .key = "plot",
    .label = N_("Plot"),
    .help = N_("Write the profiles to this .csv, .svg or .png file"),
    .kind = MI_SETTING_TEXT,
};

static gboolean parse_shape(MiMeasureShape *shape, MiMeasureKind kind, const char *text,
                            GError **error) {
  MiSetting one = shape_options[kind];
  one.kind = MI_SETTING_NUMBER;
  one.count = kind == MI_MEASURE_SPHERE ? 4 : kind == MI_MEASURE_CYLINDER ? 5 : 6;
  one.low = -MAX_LENGTH;
  one.high = MAX_LENGTH;
  if (!mi_setting_check(&one, text, error))
    return FALSE;
  double numbers[MI_SETTING_MAX_COUNT] = {0};
  g_autoptr(MiSettings) holder = mi_settings_new();
  mi_settings_set(holder, one.key, text);
  mi_settings_numbers(holder, &one, numbers);
  if (!mi_measure_is_region(kind)) {
    *shape = (MiMeasureShape){kind};
    memcpy(shape->from, numbers, sizeof shape->from);
    memcpy(shape->to, numbers + 3, sizeof shape->to);
    return TRUE;
  }
  double size[] = {numbers[3], numbers[kind == MI_MEASURE_BOX ? 4 : 3], numbers[one.count - 1]};
  *shape = mi_region_new(kind, MI_Z, numbers, size);
  return (size[MI_X] > 0 && size[MI_Y] > 0 && size[MI_Z] > 0) ||
         mi_fail(error, MI_ERROR_SETTING, _("The sizes in --%s %s must be greater than 0."),
                 one.key, text);
}

// Of MiMeasureShape.
static GArray *parse_shapes(const MiSettings *options, GError **error) {
  g_autoptr(GArray) shapes = g_array_new(FALSE, FALSE, sizeof(MiMeasureShape));
  for (MiMeasureKind kind = 0; kind < MI_N_MEASURE_KINDS; kind++) {
    const char *text = mi_settings_text(options, &shape_options[kind]);
    g_auto(GStrv) parts = g_strsplit(text ? text : "", "/", -1);
    for (guint i = 0; parts[i]; i++) {
      MiMeasureShape shape;
      if (!parse_shape(&shape, kind, parts[i], error))
        return NULL;
      g_array_append_val(shapes, shape);
    }
  }
  return g_steal_pointer(&shapes);
}

static gboolean check_outputs(const MiInvocation *invocation, GError **error) {
  const MiSettings *options = invocation->options;
  const char *plot = mi_settings_text(options, &plot_option);
  const char *paths[] = {mi_settings_text(options, &minus_option), invocation->output,
                         mi_settings_text(options, &table_option), plot};
  for (guint i = 2; i < G_N_ELEMENTS(paths); i++) {
    if (paths[i] && !mi_invocation_check_output(invocation, paths[i], error))
      return FALSE;
    for (guint other = 0; paths[i] && other < i; other++)
      if (paths[other] &&
          (g_str_equal(paths[i], paths[other]) || mi_path_same_file(paths[i], paths[other])))
        return mi_fail(error, MI_ERROR_SETTING, _("“%s” is named twice, and would be overwritten."),
                       paths[i]);
  }
  if (plot && !mi_settings_text(options, &shape_options[MI_MEASURE_PROFILE]))
    return mi_fail(error, MI_ERROR_MISSING, _("--plot needs a --profile."));
  if (plot && !mi_path_has_suffix(plot, ".csv") && !mi_path_has_suffix(plot, ".svg") &&
      !mi_path_has_suffix(plot, ".png"))
    return mi_fail(error, MI_ERROR_SETTING, _("The plot “%s” must end in .csv, .svg or .png."),
                   plot);
  return TRUE;
}

// Those of the study's flags that place an image without geometry are this command's own.
static MiImage *read_image(MiInvocation *invocation, const char *path, GError **error) {
  MiImage *image =
      mi_study_open_image(path, invocation->options, invocation->cache, invocation->task, error);
  if (image && !image->grid_known)
    mi_task_note(invocation->task, _("“%s” has no voxel size; 1 mm is assumed (--voxel)."), path);
  return image;
}

static MiImage *read_difference(MiInvocation *invocation, GError **error) {
  g_autoptr(MiImage) image = read_image(invocation, invocation->files->pdata[0], error);
  const char *path = mi_settings_text(invocation->options, &minus_option);
  if (!image || !path)
    return g_steal_pointer(&image);
  g_autoptr(MiImage) other = read_image(invocation, path, error);
  if (other && !mi_grid_equal(&image->grid, &other->grid))
    mi_task_note(invocation->task, _("“%s” lies on another grid, and is interpolated."), path);
  return other ? mi_image_difference(image, other, error) : NULL;
}

static json_t *measurement_to_json(const MiMeasurement *measurement) {
  const MiMeasureShape *shape = &measurement->shape;
  const MiRegionStatistics *region = &measurement->statistics;
  if (mi_measure_is_region(shape->kind))
    return json_pack("{ss sI sI so so so so so so}", "kind", mi_measure_kind_name(shape->kind),
                     "voxels", (json_int_t)region->voxels, "not_finite",
                     (json_int_t)region->not_finite, "volume", mi_json_number(region->volume),
                     "mean", mi_json_number(region->mean), "sd", mi_json_number(region->deviation),
                     "min", mi_json_number(region->least), "max", mi_json_number(region->greatest),
                     "sum", mi_json_number(region->sum));
  json_t *line = json_pack("{ss so}", "kind", mi_measure_kind_name(shape->kind), "length",
                           mi_json_number(mi_distance(shape->from, shape->to)));
  const MiPeak *peak = measurement->profile ? &measurement->profile->peak : NULL;
  if (peak && peak->found)
    json_object_update_new(line,
                           json_pack("{sf sf sf sf}", "fwhm", peak->fwhm, "peak", peak->height,
                                     "peak_at", peak->position, "baseline", peak->baseline));
  return line;
}

static void summarise(MiFacts *summary, const GPtrArray *measurements) {
  json_t *list = json_array();
  for (guint i = 0; i < measurements->len; i++) {
    const MiMeasurement *measurement = measurements->pdata[i];
    g_autofree char *title = mi_measurement_title(measurement->shape.kind, measurement->number);
    g_autofree char *numbers = mi_measurement_describe(measurement);
    mi_facts_say(summary, title, "%s", numbers);
    json_array_append_new(list, measurement_to_json(measurement));
  }
  mi_facts_put(summary, "measurements", list);
}

// Takes over `contents`.
static gboolean write_bytes(const char *path, GBytes *contents, GError **error) {
  g_autoptr(GBytes) owned = contents;
  return mi_file_write(path, g_bytes_get_data(owned, NULL), g_bytes_get_size(owned), error);
}

static gboolean write_plot(const char *path, const GPtrArray *measurements, const char *unit,
                           GError **error) {
  g_autoptr(MiPlot) plot = mi_profile_plot_new(NULL, unit);
  gboolean is_table = mi_path_has_suffix(path, ".csv");
  for (guint i = 0; i < measurements->len; i++) {
    const MiMeasurement *measurement = measurements->pdata[i];
    if (!measurement->profile)
      continue;
    g_autofree char *title = mi_measurement_title(MI_MEASURE_PROFILE, measurement->number);
    mi_profile_plot_add(plot, title, measurement->profile);
    if (!is_table)
      mi_profile_plot_add_width(plot, measurement->profile);
  }
  return write_bytes(path,
                     is_table                           ? mi_plot_to_csv(plot)
                     : mi_path_has_suffix(path, ".svg") ? mi_plot_to_svg(plot)
                                                        : mi_plot_to_png(plot),
                     error);
}

// The middle slice across `normal`.
static GBytes *draw_picture(const MiImage *image, int normal, MiColourMap map) {
  g_autoptr(MiPlane) plane = mi_image_slice(image, normal, image->grid.size[normal] / 2);
  MiFigure figure = {.plane = plane, .look.map = map, .ink = MI_BLACK};
  MiPlaneSurvey survey = mi_plane_survey(plane);
  mi_look_fit(&figure.look, survey.least, survey.greatest, 0);
  g_autoptr(cairo_surface_t) paper = mi_paper_new(PICTURE_SIZE * 6 / 5, PICTURE_SIZE, 2);
  g_autoptr(cairo_t) cr = cairo_create(paper);
  mi_draw_figure(cr, (MiBox){0, 0, PICTURE_SIZE * 1.2, PICTURE_SIZE}, &figure);
  return mi_surface_to_png(paper);
}

static gboolean write_image(MiInvocation *invocation, const MiImage *image, int normal,
                            GError **error) {
  if (invocation->output && !mi_path_has_suffix(invocation->output, ".png"))
    return mi_invocation_write_image(invocation, image, error);
  mi_facts_add_grid(invocation->summary, &image->grid);
  mi_facts_add_statistics(invocation->summary, image->values, mi_grid_count(&image->grid));
  MiColourMap map =
      mi_settings_text(invocation->options, &minus_option) ? MI_MAP_DIVERGING : MI_MAP_GREY;
  return !invocation->output ||
         write_bytes(invocation->output, draw_picture(image, normal, map), error);
}

static gboolean measure(MiInvocation *invocation, GError **error) {
  const MiSettings *options = invocation->options;
  g_autoptr(GArray) shapes = parse_shapes(options, error);
  if (!shapes || !check_outputs(invocation, error))
    return FALSE;
  g_autoptr(MiImage) whole = read_difference(invocation, error);
  if (!whole)
    return FALSE;
  int axis = mi_settings_choice(options, &mip_option);
  g_autoptr(MiImage) image =
      axis < 0 ? mi_image_ref(whole) : mi_image_project_maximum(whole, axis, error);
  if (!image || !write_image(invocation, image, axis < 0 ? MI_Z : axis, error))
    return FALSE;

  g_autofree char *name = g_filename_display_basename(invocation->files->pdata[0]);
  g_autoptr(GPtrArray) measurements =
      g_ptr_array_new_with_free_func((GDestroyNotify)mi_measurement_free);
  for (guint i = 0; i < shapes->len; i++)
    g_ptr_array_add(measurements, mi_measurement_new(&g_array_index(shapes, MiMeasureShape, i),
                                                     i + 1, image, name, image->unit));
  summarise(invocation->summary, measurements);
  const char *table = mi_settings_text(options, &table_option);
  const char *plot = mi_settings_text(options, &plot_option);
  return (!table || write_bytes(table, mi_measurements_to_csv(measurements), error)) &&
         (!plot || write_plot(plot, measurements, image->unit, error));
}

const MiCommand mi_command_measure = {
    .name = "measure",
    .synopsis = "IMAGE [FLAG...] [-o OUT]",
    .summary = N_("Measures regions and profiles in an image, a difference or a projection"),
    .min_files = 1,
    .max_files = 1,
    .output = MI_OUTPUT_OPTIONAL,
    .options =
        (const MiSetting *const[]){
            &shape_options[MI_MEASURE_SPHERE], &shape_options[MI_MEASURE_CYLINDER],
            &shape_options[MI_MEASURE_BOX], &shape_options[MI_MEASURE_PROFILE],
            &shape_options[MI_MEASURE_DISTANCE], &minus_option, &mip_option, &table_option,
            &plot_option, &mi_setting_grid, &mi_setting_size, &mi_setting_voxel, &mi_setting_centre,
            NULL},
    .run = measure,
};
