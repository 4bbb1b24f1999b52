// The image tools on the command line.
#include "base/translation.h"
#include "cli/command.h"
#include "draw/figure.h"
#include "io/file.h"
#include "measure/compare.h"
#include "measure/csv.h"
#include "measure/curves.h"
#include "measure/slice.h"
#include "measure/summary.h"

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

static const MiSetting frame_option = {
    .key = "frame",
    .label = N_("Frame"),
    .help = N_("The frame of a dynamic image for profiles and -o, from 1; the last by default"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = G_MAXINT,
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
    .help =
        N_("Write the profiles, or else the time-activity curves, to this .csv, .svg or .png file"),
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
  if (plot && !mi_path_has_suffix(plot, ".csv") && !mi_path_has_suffix(plot, ".svg") &&
      !mi_path_has_suffix(plot, ".png"))
    return mi_fail(error, MI_ERROR_SETTING, _("The plot “%s” must end in .csv, .svg or .png."),
                   plot);
  return TRUE;
}

// Of MiFrameImage. The study's flags that place an image without geometry are this command's own.
static GArray *read_frames(MiInvocation *invocation, const char *path, GError **error) {
  const MiFormat *format = mi_format_recognise(path, NULL, NULL);
  if (format && format->read_frames) {
    g_autoptr(GArray) frames = mi_dynamic_read(path, invocation->task, error);
    if (!frames || frames->len > 1 || mi_dynamic_at(frames, 0)->image->grid_known)
      return g_steal_pointer(&frames);
  }
  g_autoptr(MiImage) image =
      mi_study_open_image(path, invocation->options, invocation->cache, invocation->task, error);
  if (!image)
    return NULL;
  if (!image->grid_known)
    mi_task_note(invocation->task, _("“%s” has no voxel size; 1 mm is assumed (--voxel)."), path);
  GArray *single = mi_dynamic_new();
  mi_dynamic_add(single, image, (MiTimeSpan){0, 1});
  return single;
}

// Takes over `image`, and gives FALSE for NULL.
static gboolean replace_frame(GArray *frames, guint index, MiImage *image) {
  if (!image)
    return FALSE;
  mi_image_unref(mi_dynamic_at(frames, index)->image);
  g_array_index(frames, MiFrameImage, index).image = image;
  return TRUE;
}

static gboolean subtract(MiInvocation *invocation, GArray *frames, GError **error) {
  const char *path = mi_settings_text(invocation->options, &minus_option);
  g_autoptr(GArray) others = path ? read_frames(invocation, path, error) : NULL;
  if (!others)
    return path == NULL;
  if (others->len > 1 && others->len != frames->len)
    return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” has %u frames, and the image has %u."), path,
                   others->len, frames->len);
  if (!mi_grid_equal(&mi_dynamic_at(frames, 0)->image->grid,
                     &mi_dynamic_at(others, 0)->image->grid))
    mi_task_note(invocation->task, _("“%s” lies on another grid, and is interpolated."), path);
  for (guint i = 0; i < frames->len; i++) {
    const MiImage *other = mi_dynamic_at(others, MIN(i, others->len - 1))->image;
    if (!replace_frame(frames, i,
                       mi_image_difference(mi_dynamic_at(frames, i)->image, other, error)))
      return FALSE;
  }
  return TRUE;
}

// A negative axis leaves them as they are.
static gboolean project(GArray *frames, int axis, GError **error) {
  for (guint i = 0; axis >= 0 && i < frames->len; i++)
    if (!replace_frame(frames, i,
                       mi_image_project_maximum(mi_dynamic_at(frames, i)->image, axis, error)))
      return FALSE;
  return TRUE;
}

static const MiImage *choose_frame(MiInvocation *invocation, const GArray *frames, GError **error) {
  guint frame = mi_settings_integer(invocation->options, &frame_option);
  if (frame > frames->len)
    return mi_fail_null(error, MI_ERROR_SETTING,
                        _("There is no frame %u (--frame); the last is %u."), frame, frames->len);
  if (frame == 0)
    frame = frames->len;
  if (frames->len > 1)
    mi_facts_add_number(invocation->summary, "frame", _("Frame"), frame, NULL);
  return mi_dynamic_at(frames, frame - 1)->image;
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
  if (plot->series->len == 0) {
    mi_plot_unref(plot);
    plot = mi_curves_plot_new(measurements);
  }
  if (!plot)
    return mi_fail(error, MI_ERROR_MISSING,
                   _("--plot needs a --profile, or a region in an image with several frames."));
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
  const char *plot = mi_settings_text(options, &plot_option);
  if (plot && mi_path_has_suffix(plot, ".csv"))
    mi_translation_stop(); // the axes' titles head the columns
  g_autoptr(GArray) frames = read_frames(invocation, invocation->files->pdata[0], error);
  int axis = mi_settings_choice(options, &mip_option);
  if (!frames || !subtract(invocation, frames, error) || !project(frames, axis, error))
    return FALSE;
  const MiImage *image = choose_frame(invocation, frames, error);
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  if (!image || !write_image(invocation, image, axis < 0 ? MI_Z : axis, error))
    return FALSE;

  g_autofree char *name = g_filename_display_basename(invocation->files->pdata[0]);
  g_autoptr(GPtrArray) measurements =
      g_ptr_array_new_with_free_func((GDestroyNotify)mi_measurement_free);
  for (guint i = 0; i < shapes->len; i++)
    g_ptr_array_add(measurements, mi_measurement_new(&g_array_index(shapes, MiMeasureShape, i),
                                                     i + 1, image, name, image->unit));
  for (guint i = 0; frames->len > 1 && i < measurements->len; i++)
    mi_measurement_add_curve(measurements->pdata[i], frames);
  mi_facts_add_measurements(invocation->summary, measurements);
  const char *table = mi_settings_text(options, &table_option);
  return (!table || write_bytes(table, mi_measurements_to_csv(measurements), error)) &&
         (!plot || write_plot(plot, measurements, image->unit, error)) &&
         mi_outputs_commit(outputs, error);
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
            &shape_options[MI_MEASURE_DISTANCE], &minus_option, &mip_option, &frame_option,
            &table_option, &plot_option, &mi_setting_grid, &mi_setting_size, &mi_setting_voxel,
            &mi_setting_centre, NULL},
    .run = measure,
};
