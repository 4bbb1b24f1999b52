// The projector laboratory's numbers.
#include "study/lab/footprint.h"
#include "cli/command.h"
#include "io/file.h"
#include "study/lab/line-weights.h"

#include <math.h>
#include <string.h>

#define FARTHEST_END 1e4

static const MiChoice *set_up_at(guint index) {
  return index < MI_VOXEL_SET_UPS ? &mi_voxel_set_ups[index].choice : NULL;
}

static const MiSetting line_option = {
    .key = "line",
    .label = N_("Line"),
    .unit = "mm",
    .help = N_("The PET weights of X0,Y0,X1,Y1, over 12 × 12 voxels of 10 mm about the origin"),
    .kind = MI_SETTING_NUMBER,
    .count = 4,
    .low = -FARTHEST_END,
    .high = FARTHEST_END,
};

static const MiSetting crystal_option = {
    .key = "crystal",
    .label = N_("Crystal"),
    .unit = "mm",
    .help = N_("With --line: the width that the tubes take; 15 unless given"),
    .kind = MI_SETTING_NUMBER,
    .low = 1,
    .high = 40,
};

static const MiSetting tof_option = {
    .key = "tof-fwhm",
    .label = N_("Timing resolution"),
    .unit = "ps",
    .help = N_("With --line: use time of flight"),
    .kind = MI_SETTING_NUMBER,
    .low = 10,
    .high = 1e4,
};

static const MiSetting tof_position_option = {
    .key = "tof-position",
    .label = N_("Most likely point"),
    .unit = "mm",
    .help = N_("With --tof-fwhm: from the line’s middle towards X1,Y1"),
    .kind = MI_SETTING_NUMBER,
    .low = -FARTHEST_END,
    .high = FARTHEST_END,
    .fallback = "0",
};

static const MiSetting set_up_option = {
    .key = "set-up",
    .label = N_("Set-up"),
    .help = N_("The CT scanner and its one voxel"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "centre",
    .choice_at = set_up_at,
};

static const MiSetting position_option = {
    .key = "position",
    .label = N_("Voxel"),
    .unit = "mm",
    .help = N_("Moves the set-up’s voxel to X,Y,Z"),
    .kind = MI_SETTING_NUMBER,
    .count = 3,
    .low = -MI_VOXEL_REACH,
    .high = MI_VOXEL_REACH,
};

static const MiSetting rays_option = {
    .key = "rays",
    .label = N_("Rays"),
    .help = N_("Siddon’s rays along each side of a pixel; 8 unless given"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = MI_VOXEL_MOST_RAYS,
};

static const MiSetting angle_option = {
    .key = "angle",
    .label = N_("View angle"),
    .unit = "°",
    .help = N_("The footprints in this view, instead of the error table"),
    .kind = MI_SETTING_NUMBER,
    .low = -360,
    .high = 360,
};

static const MiSetting views_option = {
    .key = "views",
    .label = N_("Views"),
    .help = N_("The rows of the error table, spread over a turn"),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = MI_ERROR_CURVE_MOST_VIEWS,
    .fallback = "36",
};

// The first of `others` that is given contradicts the rest of the command.
static gboolean refuse(const MiSettings *options, const MiSetting *const *others, const char *why,
                       GError **error) {
  for (; *others; others++)
    if (mi_settings_lookup(options, (*others)->key))
      return mi_fail(error, MI_ERROR_SETTING, "--%s %s.", (*others)->key, why);
  return TRUE;
}
#define REFUSE(why, ...) refuse(options, (const MiSetting *const[]){__VA_ARGS__, NULL}, why, error)

static gboolean check_options(const MiSettings *options, GError **error) {
  if (mi_settings_text(options, &line_option))
    return REFUSE(_("is for a CT voxel, and does not go with --line"), &set_up_option,
                  &position_option, &rays_option, &angle_option, &views_option) &&
           (mi_settings_text(options, &tof_option) ||
            REFUSE(_("needs --tof-fwhm"), &tof_position_option));
  return REFUSE(_("needs --line"), &crystal_option, &tof_option, &tof_position_option) &&
         (!mi_settings_text(options, &angle_option) ||
          REFUSE(_("is for the error table, and does not go with --angle"), &views_option));
}

// Named columns of numbers, which become the summary's "table" and the CSV file.
typedef struct {
  const char *names[6];
  guint width;
  GArray *numbers; // of double, row by row
} Table;

// A row for each cell in which some plane has a weight.
static void tabulate_planes(Table *table, const char *x, const char *y, MiPlane *const planes[4],
                            const MiChoice kinds[4]) {
  *table = (Table){
      {x, y, kinds[0].name, kinds[1].name, kinds[2].name, kinds[3].name}, 6, table->numbers};
  for (int row = 0; row < planes[0]->height; row++)
    for (int column = 0; column < planes[0]->width; column++) {
      double numbers[6] = {mi_plane_x(planes[0], column), mi_plane_y(planes[0], row)};
      gboolean touched = FALSE;
      for (int i = 0; i < 4; i++) {
        numbers[2 + i] = planes[i]->values[row * planes[i]->width + column];
        touched |= numbers[2 + i] != 0;
      }
      if (touched)
        g_array_append_vals(table->numbers, numbers, 6);
    }
}

static void summarise(MiFacts *summary, const char *key, const MiChoice *kinds,
                      const double *values, int count, const char *what) {
  json_t *object = json_object();
  for (int i = 0; i < count; i++) {
    g_autofree char *number = mi_format_number(values[i], 4);
    mi_facts_say(summary, _(kinds[i].label), "%s %s", number, what);
    json_object_set_new(object, kinds[i].name, mi_json_number(values[i]));
  }
  mi_facts_put(summary, key, object);
}

static void weigh_line(MiInvocation *invocation, Table *table, MiCompute *compute) {
  const MiSettings *options = invocation->options;
  MiLabLine line = mi_lab_line_default;
  double ends[4];
  mi_settings_numbers(options, &line_option, ends);
  memcpy(line.ends, ends, sizeof ends);
  mi_settings_numbers(options, &crystal_option, &line.crystal);
  mi_settings_numbers(options, &tof_option, &line.tof_fwhm);
  mi_settings_numbers(options, &tof_position_option, &line.tof_position);
  MiPlane *planes[MI_LINE_KERNELS];
  double totals[MI_LINE_KERNELS];
  for (int kernel = 0; kernel < MI_LINE_KERNELS; kernel++) {
    planes[kernel] = mi_line_weights(&line, kernel, compute);
    totals[kernel] = mi_plane_total(planes[kernel]);
  }
  tabulate_planes(table, "x", "y", planes, mi_line_kernels);
  summarise(invocation->summary, "totals", mi_line_kernels, totals, MI_LINE_KERNELS,
            line.tof_fwhm > 0 ? _("in all") : _("mm in all"));
  for (int kernel = 0; kernel < MI_LINE_KERNELS; kernel++)
    mi_plane_unref(planes[kernel]);
}

static void tabulate_errors(MiInvocation *invocation, Table *table, const MiVoxelSetUp *set_up,
                            MiCompute *compute) {
  MiErrorCurve curve = {mi_settings_integer(invocation->options, &views_option)};
  mi_error_curve_extend(&curve, set_up, curve.count, compute);
  double means[MI_FOOTPRINT_DENSE];
  table->names[table->width++] = "angle";
  for (MiFootprintKind kind = 0; kind < MI_FOOTPRINT_DENSE; kind++) {
    table->names[table->width++] = mi_footprint_kinds[kind].name;
    means[kind] = mi_error_curve_mean(&curve, kind);
  }
  for (int view = 0; view < curve.done; view++) {
    g_array_append_val(table->numbers, curve.degrees[view]);
    for (MiFootprintKind kind = 0; kind < MI_FOOTPRINT_DENSE; kind++)
      g_array_append_val(table->numbers, curve.errors[kind][view]);
  }
  summarise(invocation->summary, "errors", mi_footprint_kinds, means, MI_FOOTPRINT_DENSE,
            _("% mean error"));
}

static void project_voxel(MiInvocation *invocation, Table *table, MiCompute *compute) {
  const MiSettings *options = invocation->options;
  MiVoxelSetUp set_up = mi_voxel_set_ups[mi_settings_choice(options, &set_up_option)];
  mi_settings_numbers(options, &position_option, set_up.voxel.centre);
  if (mi_settings_text(options, &rays_option))
    set_up.rays = mi_settings_integer(options, &rays_option);
  double degrees = mi_settings_number(options, &angle_option);
  if (isnan(degrees)) {
    tabulate_errors(invocation, table, &set_up, compute);
    return;
  }
  g_auto(MiFootprints) found = mi_footprints(&set_up, degrees, compute);
  tabulate_planes(table, "column", "row", found.planes, mi_footprint_kinds);
  summarise(invocation->summary, "errors", mi_footprint_kinds, found.errors, MI_FOOTPRINT_DENSE,
            _("% error"));
}

static json_t *table_to_json(const Table *table) {
  json_t *rows = json_array(), *row = NULL;
  for (guint i = 0; i < table->numbers->len; i++) {
    if (i % table->width == 0)
      json_array_append_new(rows, row = json_object());
    json_object_set_new(row, table->names[i % table->width],
                        mi_json_number(g_array_index(table->numbers, double, i)));
  }
  return rows;
}

static gboolean write_csv(const char *path, const Table *table, GError **error) {
  g_autoptr(GString) text = g_string_new(NULL);
  for (guint i = 0; i < table->width; i++)
    g_string_append_printf(text, "%s%c", table->names[i], i + 1 < table->width ? ',' : '\n');
  for (guint first = 0; first < table->numbers->len; first += table->width)
    for (guint i = 0; i < table->width; i++) {
      g_autofree char *cell = mi_format_number(g_array_index(table->numbers, double, first + i), 7);
      g_string_append_printf(text, "%s%c", cell, i + 1 < table->width ? ',' : '\n');
    }
  return mi_file_write(path, text->str, text->len, error);
}

static gboolean footprint(MiInvocation *invocation, GError **error) {
  const MiSettings *options = invocation->options;
  if (invocation->output && !mi_path_has_suffix(invocation->output, ".csv"))
    return mi_fail(error, MI_ERROR_SETTING, _("“%s” must end in .csv. For JSON, use --json."),
                   invocation->output);
  mi_settings_set(invocation->study, mi_setting_device.key,
                  mi_settings_text(options, &mi_setting_device));
  g_autoptr(MiCompute) compute =
      check_options(options, error) ? mi_invocation_compute(invocation, error) : NULL;
  if (!compute)
    return FALSE;
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  Table table = {.numbers = numbers};
  (mi_settings_text(options, &line_option) ? weigh_line : project_voxel)(invocation, &table,
                                                                         compute);
  if (!mi_compute_finish(compute, error))
    return FALSE;
  mi_facts_put(invocation->summary, "table", table_to_json(&table));
  return !invocation->output || write_csv(invocation->output, &table, error);
}

const MiCommand mi_command_footprint = {
    .name = "footprint",
    .synopsis = "[--line X0,Y0,X1,Y1 | --set-up NAME] [FLAG...] [-o TABLE.csv]",
    .summary = N_("Compares the projectors’ weights for one line or one voxel"),
    .output = MI_OUTPUT_OPTIONAL,
    .options =
        (const MiSetting *const[]){&line_option, &crystal_option, &tof_option, &tof_position_option,
                                   &set_up_option, &position_option, &rays_option, &angle_option,
                                   &views_option, &mi_setting_device, NULL},
    .run = footprint,
};
