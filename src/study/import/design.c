#include "study/import/design.h"

#include "base/units.h"
#include "io/file.h"
#include "io/pet/scanner-file.h"

#include <math.h>
#include <string.h>

#define MAX_COUNT 16384
#define LEAST_LENGTH 1e-6
#define MAX_LENGTH 1e6
// Files round the lengths that they state.
#define TOLERANCE 1e-4

#define COUNT(least) .kind = MI_SETTING_INTEGER, .low = (least), .high = MAX_COUNT
#define LENGTH(least) .unit = "mm", .kind = MI_SETTING_NUMBER, .low = (least), .high = MAX_LENGTH

const MiSetting mi_design_from = {
    "from",
    N_("Start from"),
    .help = N_("The preset or scanner file whose numbers stand where none are given"),
    .kind = MI_SETTING_FILE,
    .choices = mi_scanner_presets,
};
const MiSetting mi_design_name = {"name", N_("Name"), .help = N_("What the scanner is called"),
                                  .kind = MI_SETTING_TEXT};

static const MiSetting per_ring = {
    "detectors-per-ring", N_("Detectors per ring"),
    .help = N_("Positions round one ring of one layer, gaps included"), COUNT(2)};
static const MiSetting rings = {"rings", N_("Rings"),
                                .help = N_("Rings along the axis, gaps included"), COUNT(1)};
static const MiSetting per_block = {
    "detectors-per-block", N_("Detectors across a block"),
    .help = N_("Neighbours in a ring that lie in one flat block; 1 makes a round ring"), COUNT(1)};
static const MiSetting width = {"crystal-width", N_("Crystal width"),
                                .help = N_("The pitch across a block"), LENGTH(LEAST_LENGTH)};
static const MiSetting height = {"crystal-height", N_("Crystal height"),
                                 .help = N_("A crystal’s size along the axis"),
                                 LENGTH(LEAST_LENGTH)};
static const MiSetting depth = {"crystal-depth", N_("Crystal depth"),
                                .help = N_("The thickness of one layer"), LENGTH(LEAST_LENGTH)};
static const MiSetting radius = {"radius", N_("Radius"),
                                 .help = N_("From the axis to the front of the crystals"),
                                 LENGTH(LEAST_LENGTH)};
static const MiSetting length = {"axial-length", N_("Axial length"),
                                 .help = N_("The length over which the rings are spread evenly"),
                                 LENGTH(LEAST_LENGTH)};
static const MiSetting ring_difference = {
    "max-ring-difference", N_("Maximum ring difference"),
    .help = N_("How many rings apart the ends of a recorded line may be"), COUNT(0)};
static const MiSetting separation = {
    "min-angle-difference", N_("Minimum angle difference"),
    .help =
        N_("How many positions apart the ends of a line must be; less widens the field of view"),
    COUNT(1)};
static const MiSetting layers = {"layers", N_("Layers"),
                                 .help = N_("Layers of crystals, for depth of interaction"),
                                 COUNT(1), .advanced = TRUE};
static const MiSetting block_rings = {
    "rings-per-block", N_("Rings in a block"),
    .help = N_("For drawing and for finding faults; with 0 the positions decide"), COUNT(0),
    .advanced = TRUE};
static const MiSetting gap_period = {
    "gap-period", N_("Gap every so many positions"),
    .help = N_("Positions that are multiples of this hold no crystal; 0 for none"), COUNT(0),
    .advanced = TRUE};
static const MiSetting ring_gap_period = {
    "ring-gap-period", N_("Gap every so many rings"),
    .help = N_("The last ring of every so many holds no crystals; 0 for none"), COUNT(0),
    .advanced = TRUE};
static const MiSetting radial_bins = {
    "radial-bins", N_("Recorded radial bins"),
    .help = N_("Only this many central bins of a sinogram are recorded; 0 for all"), COUNT(0),
    .advanced = TRUE};
static const MiSetting first_angle = {"first-angle",
                                      N_("Angle of the first block"),
                                      "°",
                                      N_("From +x towards +y"),
                                      MI_SETTING_NUMBER,
                                      .low = -360,
                                      .high = 360,
                                      .advanced = TRUE};
static const MiSetting interaction_depth = {
    "interaction-depth", N_("Interaction depth"),
    .help = N_("Where lines end, from the front of a layer; 0 for its middle"), LENGTH(0),
    .advanced = TRUE};

static const MiSetting tof_fwhm = {
    "tof-fwhm",
    N_("TOF resolution"),
    "ps",
    N_("The full width at half maximum of the timing; 0 without time of flight"),
    MI_SETTING_NUMBER,
    .high = MAX_LENGTH,
    .advanced = TRUE};

const MiSetting *const mi_design_settings[] = {
    &mi_design_from,
    &mi_design_name,
    &per_ring,
    &per_block,
    &rings,
    &width,
    &height,
    &depth,
    &radius,
    &length,
    &ring_difference,
    &separation,
    &layers,
    &block_rings,
    &gap_period,
    &ring_gap_period,
    &radial_bins,
    &first_angle,
    &interaction_depth,
    &tof_fwhm,
    NULL,
};

static const MiScannerLayout plain_ring = {
    .per_ring = 256,
    .rings = 16,
    .layers = 1,
    .max_ring_difference = 15,
    .min_separation = 64,
    .per_block = 8,
    .axial_length = 64,
    .radius = 170,
    .crystal_width = 4,
    .crystal_height = 4,
    .crystal_depth = 20,
};

typedef struct {
  const MiSettings *chosen;
  MiSettings *automatic;
} Form;

// The chosen number, or else `automatic`.
static double take(const Form *form, const MiSetting *setting, double automatic) {
  mi_settings_set_number(form->automatic, setting, automatic);
  double chosen = mi_settings_number(form->chosen, setting);
  return isnan(chosen) ? automatic : chosen;
}

// As many positions, in a ring of another size, as span the same angle. YRT-PET wants them even.
static int same_angle(int positions, const MiScannerLayout *start, const MiScannerLayout *layout) {
  if (positions == 0 || layout->per_ring == start->per_ring)
    return positions;
  return MAX(2 * (int)round(0.5 * positions * layout->per_ring / start->per_ring), 1);
}

// The ring keeps its share of crystal, and grows where flat blocks would overlap.
static double fitting_radius(const MiScannerLayout *start, const MiScannerLayout *layout) {
  double growth =
      layout->per_ring * layout->crystal_width / (start->per_ring * start->crystal_width);
  if (growth == 1 && layout->per_block == start->per_block)
    return start->radius;
  int blocks = MAX(layout->per_ring / layout->per_block, 3);
  return fmax(start->radius * growth,
              layout->per_block * layout->crystal_width / (2 * tan(G_PI / blocks)));
}

static MiScannerLayout choose_layout(const Form *form, const MiScannerLayout *start) {
  MiScannerLayout layout = *start;
  layout.per_ring = (int)take(form, &per_ring, start->per_ring);
  layout.per_block = (int)take(form, &per_block, start->per_block);
  layout.rings = (int)take(form, &rings, start->rings);
  layout.layers = (int)take(form, &layers, start->layers);
  layout.crystal_width = take(form, &width, start->crystal_width);
  layout.crystal_height = take(form, &height, start->crystal_height);
  layout.crystal_depth = take(form, &depth, start->crystal_depth);
  layout.radius = take(form, &radius, fitting_radius(start, &layout));
  double growth = layout.rings * layout.crystal_height / (start->rings * start->crystal_height);
  layout.axial_length = take(form, &length, start->axial_length * growth);
  int reach =
      start->max_ring_difference == start->rings - 1 ? G_MAXINT : start->max_ring_difference;
  layout.max_ring_difference = (int)take(form, &ring_difference, MIN(reach, layout.rings - 1));
  layout.min_separation =
      (int)take(form, &separation, same_angle(start->min_separation, start, &layout));
  layout.radial_bins =
      (int)take(form, &radial_bins, same_angle(start->radial_bins, start, &layout));
  layout.rings_per_block = (int)take(form, &block_rings, MIN(start->rings_per_block, layout.rings));
  layout.gap_period = (int)take(form, &gap_period, start->gap_period);
  layout.ring_gap_period = (int)take(
      form, &ring_gap_period, start->ring_gap_period <= layout.rings ? start->ring_gap_period : 0);
  layout.tof_fwhm = take(form, &tof_fwhm, start->tof_fwhm);
  double degrees = take(form, &first_angle, mi_degrees(start->first_angle));
  layout.first_angle =
      degrees == mi_degrees(start->first_angle) ? start->first_angle : mi_radians(degrees);
  layout.interaction_depth =
      take(form, &interaction_depth,
           start->interaction_depth * (layout.crystal_depth / start->crystal_depth));
  return layout;
}

static gboolean same_counts(const MiScannerLayout *a, const MiScannerLayout *b) {
  return a->per_ring == b->per_ring && a->rings == b->rings && a->layers == b->layers;
}

static gboolean same_places(const MiScannerLayout *a, const MiScannerLayout *b) {
  return same_counts(a, b) && a->per_block == b->per_block && a->radius == b->radius &&
         a->axial_length == b->axial_length && a->crystal_width == b->crystal_width &&
         a->crystal_depth == b->crystal_depth && a->first_angle == b->first_angle &&
         a->interaction_depth == b->interaction_depth;
}

// What a scanner's file may state, but no machine can be.
static gboolean check_buildable(const MiScannerLayout *layout, GError **error) {
  if (layout->rings * layout->crystal_height > layout->axial_length * (1 + TOLERANCE))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("%d rings, each %g mm high, do not fit into a length of %g mm."),
                   layout->rings, layout->crystal_height, layout->axial_length);
  if (layout->gap_period && layout->per_ring % layout->gap_period != 0)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("A gap every %d positions does not go evenly round a ring of %d."),
                   layout->gap_period, layout->per_ring);
  return layout->interaction_depth <= layout->crystal_depth ||
         mi_fail(error, MI_ERROR_SETTING,
                 _("An interaction depth of %g mm lies behind crystals that are %g mm deep."),
                 layout->interaction_depth, layout->crystal_depth);
}

static float *look_up_table(const MiScanner *scanner) {
  float *table = g_new(float, 6 * (gsize)scanner->n_detectors);
  for (gsize id = 0; id < scanner->n_detectors; id++) {
    memcpy(table + 6 * id, scanner->positions + 3 * id, 3 * sizeof(float));
    memcpy(table + 6 * id + 3, scanner->directions + 3 * id, 3 * sizeof(float));
  }
  return table;
}

// Whether its look-up table says more than its layout does.
static gboolean has_own_places(const MiScanner *scanner) {
  if (scanner->generated)
    return FALSE;
  g_autoptr(MiScanner) regular = mi_scanner_new("", &scanner->layout, NULL, NULL, NULL);
  for (gsize i = 0; regular && i < 3 * (gsize)scanner->n_detectors; i++)
    if (fabsf(regular->positions[i] - scanner->positions[i]) > TOLERANCE * scanner->layout.radius)
      return TRUE;
  return !regular;
}

static MiScanner *build(const char *name, const MiScannerLayout *layout, const MiScanner *base,
                        const MiTask *task, GError **error) {
  if (layout->per_ring % 2 != 0)
    return mi_fail_null(
        error, MI_ERROR_SETTING,
        _("Histograms and sinograms need an even number of detectors per ring, not %d."),
        layout->per_ring);
  const guint8 *mask = base && same_counts(&base->layout, layout) ? base->mask : NULL;
  gboolean moved = !base || !same_places(&base->layout, layout);
  if (moved && !check_buildable(layout, error))
    return NULL;
  g_autofree float *table = moved || base->generated ? NULL : look_up_table(base);
  if (base && base->mask && !mask)
    mi_task_note(task, _("The mask of “%s” is for other numbers of detectors, and is left out."),
                 base->name);
  if (base && moved && has_own_places(base))
    mi_task_note(task,
                 _("The look-up table of “%s” no longer applies: the detectors now stand in flat "
                   "blocks on a circle."),
                 base->name);
  return mi_scanner_new(name, layout, table, mask, error);
}

MiScanner *mi_design_scanner(const MiSettings *chosen, const MiScanner *base, MiSettings *automatic,
                             const MiTask *task, GError **error) {
  for (const MiSetting *const *setting = mi_design_settings; *setting; setting++) {
    const char *text = mi_settings_lookup(chosen, (*setting)->key);
    if (text && !mi_setting_check(*setting, text, error))
      return NULL;
  }
  const char *from = mi_settings_text(chosen, &mi_design_from);
  g_autoptr(MiScanner) read = NULL;
  if (!base && from && !(base = read = mi_scanner_read(from, error)))
    return NULL;
  mi_settings_set(automatic, mi_design_name.key, base ? base->name : _("My scanner"));
  const char *name = mi_settings_text(chosen, &mi_design_name);
  MiScannerLayout layout =
      choose_layout(&(Form){chosen, automatic}, base ? &base->layout : &plain_ring);
  return build(name ? name : mi_settings_text(automatic, &mi_design_name), &layout, base, task,
               error);
}

gboolean mi_design_write(const char *path, const MiScanner *scanner, GError **error) {
  if (!mi_path_has_suffix(path, ".json"))
    return mi_fail(error, MI_ERROR_SETTING, _("“%s” must end in .json to hold a scanner."), path);
  g_autofree float *table = look_up_table(scanner);
  g_autoptr(MiScanner) tabled = mi_scanner_with_lut(scanner, table, scanner->n_detectors, error);
  return tabled && mi_scanner_write(path, tabled, error);
}
