// Findings about PET data, and pictures of them.
#include "base/translation.h"
#include "cli/command.h"
#include "io/file.h"
#include "study/inspect/export.h"
#include "study/inspect/sources.h"

#define MOST_RINGS 65535

typedef enum {
  PICTURE_SINOGRAM,
  PICTURE_MICHELOGRAM,
  PICTURE_FAN_SUMS,
  PICTURE_EFFICIENCIES,
} Picture;

static const MiChoice pictures[] = {
    {"sinogram", N_("Sinogram")},
    {"michelogram", N_("Michelogram")},
    {"fan-sums", N_("Map of fan sums")},
    {"efficiencies", N_("Map of fan sums against the neighbours")},
    {NULL},
};

static const MiChoice layouts[] = {
    {"physical", N_("Physical sinogram")},
    {"layers-apart", N_("Physical sinogram for each pair of layers")},
    {"stored", N_("As stored")},
    {NULL},
};

static const MiChoice scales[] = {
    {"linear", N_("Linear")}, {"sqrt", N_("Square root")}, {"log", N_("Logarithmic")}, {NULL}};

static const MiSetting option_picture = {"picture",
                                         N_("Picture"),
                                         .help =
                                             N_("What -o shows, where it ends in .png or .npy."),
                                         .kind = MI_SETTING_CHOICE,
                                         .choices = pictures,
                                         .fallback = "sinogram"};
static const MiSetting option_rings = {
    "rings",
    N_("Ring pair"),
    .help = N_("The sinogram of one ring pair, instead of the sum of all."),
    .kind = MI_SETTING_INTEGER,
    .count = 2,
    .high = MOST_RINGS};
static const MiSetting option_segment = {"segment",
                                         N_("Segment"),
                                         .help = N_("The sinogram of one ring difference."),
                                         .kind = MI_SETTING_INTEGER,
                                         .low = -MOST_RINGS,
                                         .high = MOST_RINGS};
static const MiSetting option_layout = {"layout",
                                        N_("Layout"),
                                        .help = N_("How the bins are arranged in the picture."),
                                        .kind = MI_SETTING_CHOICE,
                                        .choices = layouts,
                                        .fallback = "physical"};
static const MiSetting option_layer = {"layer", N_("Layer"),
                                       .help = N_("The layer that a detector map shows."),
                                       .kind = MI_SETTING_INTEGER, .high = MOST_RINGS};
static const MiSetting option_times = {"tof-range",
                                       N_("Times of flight"),
                                       "ps",
                                       N_("Only the counts between these two times."),
                                       .kind = MI_SETTING_NUMBER,
                                       .count = 2,
                                       .low = -1e9,
                                       .high = 1e9};
static const MiSetting option_compare = {
    "compare",
    N_("Comparison"),
    .help = N_("What the counts are held against; image and file need --with."),
    .kind = MI_SETTING_CHOICE,
    .choices = mi_comparison_choices,
    .fallback = "none"};
static const MiSetting option_with = {"with", N_("Compared with"),
                                      .help = N_("The image or the other data file of --compare."),
                                      .kind = MI_SETTING_FILE};
static const MiSetting option_measure = {"measure",
                                         N_("Measure"),
                                         .help = N_("How a comparison is expressed."),
                                         .kind = MI_SETTING_CHOICE,
                                         .choices = mi_measure_choices,
                                         .fallback = "z-score"};
static const MiSetting option_scale = {"scale",
                                       N_("Colour scale"),
                                       .help = N_("How values become colours in a .png."),
                                       .kind = MI_SETTING_CHOICE,
                                       .choices = scales,
                                       .fallback = "linear"};

static const MiSetting *const picture_options[] = {
    &option_picture, &option_rings, &option_segment, &option_layout, &option_layer, &option_times,
    &option_compare, &option_with,  &option_measure, &option_scale,  NULL};

static gboolean read_view(const MiSettings *options, const MiCounts *counts, MiView *view,
                          GError **error) {
  static const MiArrangement arrangements[] = {{TRUE, TRUE, MI_LAYERS_SUMMED},
                                               {TRUE, TRUE, MI_LAYERS_APART},
                                               {FALSE, FALSE, MI_LAYERS_STORED}};
  const MiScannerLayout *layout = &counts->binning->scanner->layout;
  double pair[2] = {0}, segment = 0, times[2] = {0};
  gboolean has_pair = mi_settings_numbers(options, &option_rings, pair);
  gboolean has_segment = mi_settings_numbers(options, &option_segment, &segment);
  gboolean has_times = mi_settings_numbers(options, &option_times, times);
  *view = (MiView){
      .arrangement = arrangements[mi_settings_choice(options, &option_layout)],
      .rings = has_pair ? (MiRings){MI_RINGS_PAIR, pair[0], pair[1]}
                        : (MiRings){has_segment ? MI_RINGS_SEGMENT : MI_RINGS_ALL, segment},
      .tof = {times[0], times[1]},
      .comparison = mi_settings_choice(options, &option_compare),
      .measure = mi_settings_choice(options, &option_measure),
  };
  if (has_pair && has_segment)
    return mi_fail(error, MI_ERROR_SETTING, _("Give either --rings or --segment, not both."));
  if (MAX(pair[0], pair[1]) >= layout->rings ||
      ABS(pair[1] - pair[0] + segment) > layout->max_ring_difference)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The scanner has rings 0 to %d, and ring differences up to %d."),
                   layout->rings - 1, layout->max_ring_difference);
  if (has_times && !(counts->tof && times[0] < times[1]))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("--tof-range needs data with times of flight, and the lower time first."));
  if (!mi_comparison_applies(view->comparison, counts))
    return mi_fail(error, MI_ERROR_SETTING, _("These data have nothing to compare as “%s”."),
                   mi_comparison_choices[view->comparison].name);
  if ((view->comparison >= MI_COMPARE_MODEL) != (mi_settings_text(options, &option_with) != NULL))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("--with FILE goes with --compare image and --compare file."));
  return TRUE;
}

static MiPlane *cut_picture(MiInvocation *invocation, MiCut cut, GError **error) {
  g_autoptr(MiLayout) layout = mi_layout_new(cut.counts->binning, cut.view.arrangement);
  cut.layout = layout;
  gboolean sinogram = mi_settings_choice(invocation->options, &option_picture) == PICTURE_SINOGRAM;
  return (sinogram ? mi_cut_sinogram : mi_cut_michelogram)(&cut, NULL, invocation->task, error);
}

static MiPlane *cut_against_image(MiInvocation *invocation, const MiPetScan *scan, MiCut cut,
                                  const char *path, GError **error) {
  g_autoptr(MiImage) image =
      mi_study_open_image(path, invocation->study, invocation->cache, invocation->task, error);
  g_autoptr(MiCompute) compute = image ? mi_invocation_compute(invocation, error) : NULL;
  if (!compute)
    return NULL;
  g_autoptr(MiVolume) volume = mi_volume_new(&image->grid, NULL, image, NULL, 0);
  g_autoptr(MiExpectation) expectation = mi_expectation_new(scan, volume, compute);
  cut.other = expectation->counts;
  return cut_picture(invocation, cut, error);
}

static MiPlane *cut_view(MiInvocation *invocation, const MiPetScan *scan, MiCut cut,
                         GError **error) {
  const char *path = mi_settings_text(invocation->options, &option_with);
  if (cut.view.comparison == MI_COMPARE_MODEL)
    return cut_against_image(invocation, scan, cut, path, error);
  g_autoptr(MiCounts) other = NULL;
  if (path && !(cut.other = other = mi_counts_read_other(path, scan, cut.counts, &cut.other_factor,
                                                         invocation->task, error)))
    return NULL;
  return cut_picture(invocation, cut, error);
}

// `findings` is NULL for events with free coordinates.
static gboolean write_picture(MiInvocation *invocation, const MiPetScan *scan,
                              const MiCounts *counts, const MiFindings *findings, GError **error) {
  Picture picture = mi_settings_choice(invocation->options, &option_picture);
  int layer = mi_settings_integer(invocation->options, &option_layer);
  MiFigure figure = {.stretch = picture != PICTURE_MICHELOGRAM};
  g_autoptr(MiPlane) plane = NULL;
  g_autofree char *title = NULL;
  if (picture >= PICTURE_FAN_SUMS) {
    if (!findings || layer >= findings->scanner->layout.layers)
      return mi_fail(error, MI_ERROR_SETTING, _("These data have no detectors in layer %d."),
                     layer);
    plane = mi_findings_map(findings, picture == PICTURE_EFFICIENCIES, layer, &figure.look);
    title = mi_findings_map_title(findings, picture == PICTURE_EFFICIENCIES, layer);
  } else {
    MiCut cut = {.counts = counts};
    if (!read_view(invocation->options, counts, &cut.view, error) ||
        !(plane = cut_view(invocation, scan, cut, error)))
      return FALSE;
    figure.look = mi_view_look(&cut.view, plane);
    title = picture == PICTURE_SINOGRAM ? mi_view_describe(&cut.view) : g_strdup(_("Michelogram"));
  }
  figure.plane = plane;
  figure.title = title;
  figure.look.scale = mi_settings_choice(invocation->options, &option_scale);
  return mi_picture_write(invocation->output, &figure, error);
}

static void summarise(MiFacts *summary, const MiFindings *findings) {
  g_autofree char *verdict = mi_findings_verdict(findings), *reach = mi_findings_reach(findings);
  mi_facts_say(summary, _("Result"), "%s. %s", verdict, reach);
  for (guint i = 0; i < findings->list->len; i++) {
    const MiFinding *finding = findings->list->pdata[i];
    mi_facts_say(summary, mi_finding_kind_name(finding->kind), "%s. %s", finding->title,
                 finding->message);
  }
  g_autoptr(GArray) ids = mi_findings_to_mask(findings);
  g_autofree char *list = mi_ids_describe(ids);
  if (ids->len)
    mi_facts_say(summary, _("To mask them"), "--masked-detectors %s", list);
  mi_facts_put(summary, "findings", mi_findings_to_json(findings));
  mi_facts_put(summary, "faults", json_integer(findings->n_faults));
  mi_facts_put(summary, "counts_per_detector", mi_json_number(findings->typical_counts));
}

static gboolean check_output(const MiInvocation *invocation, GError **error) {
  const char *output = invocation->output,
             *with = mi_settings_text(invocation->options, &option_with);
  if (output && with && mi_path_same_file(output, with))
    return mi_fail(error, MI_ERROR_SETTING, _("“%s” is an input, and will not be overwritten."),
                   output);
  if (output && mi_picture_can_write(output))
    return TRUE;
  if (output && !mi_findings_can_write(output))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("“%s” names no format. Findings go to .json, .csv, .pdf, .mask or .his, and "
                     "pictures to .png or .npy."),
                   output);
  for (const MiSetting *const *option = picture_options; *option; option++)
    if (mi_settings_lookup(invocation->options, (*option)->key))
      return mi_fail(error, MI_ERROR_SETTING,
                     _("--%s is about a picture: add -o FILE.png or -o FILE.npy."), (*option)->key);
  return TRUE;
}

static gboolean inspect(MiInvocation *invocation, GError **error) {
  if (invocation->output && (mi_path_has_suffix(invocation->output, ".csv") ||
                             mi_path_has_suffix(invocation->output, ".json")))
    mi_translation_stop(); // the findings' sentences go into the file
  if (invocation->files->len > 0)
    mi_settings_set(invocation->study, mi_setting_data.key, invocation->files->pdata[0]);
  g_autoptr(MiScan) loaded =
      check_output(invocation, error) ? mi_invocation_load(invocation, error) : NULL;
  if (!loaded)
    return FALSE;
  const MiPetScan *scan = mi_pet_scan(loaded);
  if (!mi_scan_has_counts(scan))
    return mi_fail(error, MI_ERROR_MISSING,
                   _("Name a PET histogram or event list (--data), and its scanner (--scanner)."));
  g_autoptr(MiCounts) counts = mi_scan_counts(scan, invocation->task, error);
  if (!counts)
    return FALSE;
  gboolean wants_picture = invocation->output && mi_picture_can_write(invocation->output);
  if (counts->free_ends && wants_picture)
    return write_picture(invocation, scan, counts, NULL, error);
  g_autoptr(MiFindings) findings = mi_findings_new(counts, invocation->task, error);
  if (!findings)
    return FALSE;
  summarise(invocation->summary, findings);
  if (wants_picture)
    return write_picture(invocation, scan, counts, findings, error);
  return !invocation->output ||
         mi_findings_write(invocation->output, findings, counts,
                           mi_settings_text(loaded->settings, &mi_setting_data), invocation->task,
                           error);
}

const MiCommand mi_command_inspect = {
    .name = "inspect",
    .synopsis = "--data FILE [FLAG...] [-o OUT]",
    .summary = N_("Finds faulty detectors in PET data, and draws sinograms and comparisons"),
    .takes_study = TRUE,
    .max_files = 1,
    .output = MI_OUTPUT_OPTIONAL,
    .options = picture_options,
    .run = inspect,
};
