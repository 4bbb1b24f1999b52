#include "pet/inspect/layout.h"

#include <math.h>

gboolean mi_arrangement_equal(MiArrangement a, MiArrangement b) {
  return a.interleaved == b.interleaved && a.one_tilt == b.one_tilt && a.layers == b.layers;
}

// The ends of a chord in view φ lie at φ/2 + u and φ/2 + n/2 − u (φ/2 rounded down and up). This is
// 2u − (φ mod 2) for the ray's start: its signed offset in radial bins, if it is the former end.
static int ray_offset(const MiBinning *binning, gsize ray) {
  int n = binning->scanner->layout.per_ring, view = ray / 2 / binning->n_radial;
  int u = (mi_ray_end(binning, ray, 0).position - view / 2 + n + n / 2) % n - n / 2;
  return 2 * u - view % 2;
}

static gsize ray_across_view(const MiBinning *binning, gsize chord) {
  return 2 * chord +
         (abs(ray_offset(binning, 2 * chord + 1)) < abs(ray_offset(binning, 2 * chord)));
}

static void label_axes(MiLayout *layout) {
  const MiBinning *binning = layout->binning;
  int layers = binning->scanner->layout.layers;
  if (layout->arrangement.interleaved && layout->depth == layers * layers) {
    gsize middle = layout->width / 2;
    int first =
        ray_offset(binning, ray_across_view(binning, layout->rays[middle * layout->depth] / 2));
    layout->x = mi_axis_counting(_("Offset from the centre"), first - (int)middle, layout->width);
    layout->x.unit = _("bins");
  } else {
    gboolean stored = !layout->arrangement.interleaved && layout->panels == 1 && layout->depth == 1;
    layout->x = mi_axis_counting(stored ? _("Radial bin r") : _("Column"), 0, layout->width);
  }
  double half_row = 90.0 / layout->height;
  layout->y = layout->arrangement.interleaved
                  ? (MiAxis){_("View angle"), "°", -half_row, 180 - half_row}
                  : mi_axis_counting(_("View φ"), 0, layout->height);
}

MiLayout *mi_layout_new(MiBinning *binning, MiArrangement arrangement) {
  int layers = binning->scanner->layout.layers, layer_pairs = layers * layers;
  int views_per_row = arrangement.interleaved ? 2 : 1;
  int panel_width = views_per_row * (int)binning->n_radial / layer_pairs;

  MiLayout *layout = g_atomic_rc_box_new0(MiLayout);
  layout->binning = mi_binning_ref(binning);
  layout->arrangement = arrangement;
  layout->depth = arrangement.layers == MI_LAYERS_SUMMED ? layer_pairs : 1;
  layout->panels = arrangement.layers == MI_LAYERS_APART ? layer_pairs : 1;
  layout->width = panel_width * layer_pairs / layout->depth;
  layout->height = binning->n_views / views_per_row;
  layout->rays = g_new(guint32, binning->n_chords);
  layout->cells = g_new(guint32, binning->n_chords);

  for (gsize chord = 0; chord < binning->n_chords; chord++) {
    int view = chord / binning->n_radial, radial = chord % binning->n_radial;
    gsize ray = arrangement.one_tilt ? ray_across_view(binning, chord) : 2 * chord;
    int pair = mi_ray_end(binning, ray, 0).layer + layers * mi_ray_end(binning, ray, 1).layer;
    if (binning->chord_flags[chord] & MI_CHORD_DISABLED)
      pair = radial % layer_pairs;
    int column = radial / layer_pairs;
    if (arrangement.interleaved)
      column = 2 * column + 1 - view % 2;
    gsize slot = view / views_per_row * (gsize)panel_width * layer_pairs +
                 (layout->panels > 1 ? pair * panel_width + column : column * layer_pairs + pair);
    layout->rays[slot] = ray;
    layout->cells[chord] = slot / layout->depth;
  }
  label_axes(layout);
  return layout;
}

static void layout_clear(gpointer data) {
  MiLayout *layout = data;
  mi_binning_unref(layout->binning);
  g_free(layout->rays);
  g_free(layout->cells);
}

MiLayout *mi_layout_ref(MiLayout *layout) {
  return g_atomic_rc_box_acquire(layout);
}

void mi_layout_unref(MiLayout *layout) {
  g_atomic_rc_box_release_full(layout, layout_clear);
}

MiPlane *mi_layout_new_plane(const MiLayout *layout) {
  MiPlane *plane = mi_plane_new(layout->width, layout->height);
  plane->x = layout->x;
  plane->y = layout->y;
  return plane;
}

MiPlane *mi_michelogram_plane_new(int rings) {
  MiPlane *plane = mi_plane_new(rings, rings);
  plane->x = mi_axis_counting(_("First ring"), 0, rings);
  plane->y = mi_axis_counting(_("Second ring"), 0, rings);
  return plane;
}

guint8 *mi_layout_trace(const MiLayout *layout, const GArray *ids) {
  const MiBinning *binning = layout->binning;
  const MiScanner *scanner = binning->scanner;
  g_autofree guint8 *picked = g_new0(guint8, scanner->n_detectors);
  for (guint i = 0; i < ids->len; i++) {
    MiDetector detector = mi_scanner_detector(scanner, g_array_index(ids, guint32, i));
    picked[mi_scanner_id(scanner, detector.position, 0, detector.layer)] = TRUE;
  }
  guint8 *flags = g_new0(guint8, (gsize)layout->width * layout->height);
  for (gsize chord = 0; chord < binning->n_chords; chord++)
    if (!(binning->chord_flags[chord] & MI_CHORD_DISABLED) &&
        (picked[binning->chords[2 * chord]] || picked[binning->chords[2 * chord + 1]]))
      flags[layout->cells[chord]] = TRUE;
  return flags;
}

// Positive where the point lies to the left of the ray.
static double distance_to_ray(const MiBinning *binning, gsize ray, double x, double y) {
  const float *from = mi_scanner_position(binning->scanner, binning->chords[ray]);
  const float *to = mi_scanner_position(binning->scanner, binning->chords[ray ^ 1]);
  double dx = to[MI_X] - from[MI_X], dy = to[MI_Y] - from[MI_Y];
  return (dx * (y - from[MI_Y]) - dy * (x - from[MI_X])) / sqrt(dx * dx + dy * dy);
}

guint8 *mi_layout_sinusoid(const MiLayout *layout, double x, double y) {
  const MiBinning *binning = layout->binning;
  int panel_width = layout->width / layout->panels;
  guint8 *flags = g_new0(guint8, (gsize)layout->width * layout->height);
  for (gsize start = 0; start < (gsize)layout->width * layout->height; start += panel_width) {
    double least = binning->scanner->layout.crystal_width;
    gssize closest = -1;
    for (gsize cell = start; cell < start + panel_width; cell++) {
      double distance = fabs(distance_to_ray(binning, mi_layout_rays(layout, cell)[0], x, y));
      if (distance < least) {
        least = distance;
        closest = cell;
      }
    }
    if (closest >= 0)
      flags[closest] = TRUE;
  }
  return flags;
}
