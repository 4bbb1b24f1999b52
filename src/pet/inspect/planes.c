#include "pet/inspect/planes.h"

#include "pet/inspect/layout.h"

#include <stdlib.h>

// The plane of each ring pair, laid out like a Michelogram, or -1. For g_free().
static int *plane_table(const MiSinogramLayout *layout) {
  int rings = layout->rings;
  int *table = g_malloc0_n((gsize)rings * rings, sizeof *table);
  for (int difference = 1 - rings; difference < rings; difference++) {
    int from = MAX(-difference, 0), index = mi_sinogram_segment_of(layout, difference);
    int first = mi_sinogram_plane(layout, from, from + difference);
    MiSegment segment = mi_sinogram_segment(layout, MAX(index, 0));
    int step = segment.low == segment.high ? 1 : 2;
    for (int along = 0; along < rings - abs(difference); along++)
      table[(gsize)(from + along + difference) * rings + from + along] =
          index < 0 ? -1 : first + along * step;
  }
  return table;
}

// One flag for each plane, for g_free().
static guint8 *flag_planes(const MiSinogramLayout *layout, const int *table, MiRings rings) {
  guint8 *flags = g_new0(guint8, mi_sinogram_n_planes(layout));
  for (int to = 0; to < layout->rings; to++)
    for (int from = 0; from < layout->rings; from++) {
      int plane = table[(gsize)to * layout->rings + from];
      gboolean chosen = rings.kind == MI_RINGS_SEGMENT
                            ? mi_sinogram_segment_of(layout, to - from) ==
                                  mi_sinogram_segment_of(layout, rings.first)
                            : mi_rings_contain(rings, from, to);
      if (plane >= 0 && chosen)
        flags[plane] = TRUE;
    }
  return flags;
}

GArray *mi_planes_holding(const MiSinogramLayout *layout, MiRings rings) {
  g_autofree int *table = plane_table(layout);
  g_autofree guint8 *flags = flag_planes(layout, table, rings);
  GArray *planes = g_array_new(FALSE, FALSE, sizeof(guint32));
  for (guint32 plane = 0, count = mi_sinogram_n_planes(layout); plane < count; plane++)
    if (flags[plane])
      g_array_append_val(planes, plane);
  return planes;
}

guint8 *mi_planes_flag_rings(const MiSinogramLayout *layout, MiRings rings) {
  g_autofree int *table = plane_table(layout);
  g_autofree guint8 *planes = flag_planes(layout, table, rings);
  gsize count = (gsize)layout->rings * layout->rings;
  guint8 *flags = g_malloc(count);
  for (gsize cell = 0; cell < count; cell++)
    flags[cell] = table[cell] >= 0 && planes[table[cell]];
  return flags;
}

static int difference_of(MiRings rings) {
  return rings.kind == MI_RINGS_SEGMENT ? rings.first : rings.second - rings.first;
}

char *mi_planes_describe(const MiSinogramLayout *layout, MiRings rings) {
  int index = mi_sinogram_segment_of(layout, difference_of(rings));
  if (rings.kind == MI_RINGS_ALL)
    return g_strdup(_("all planes"));
  if (rings.kind == MI_RINGS_TOUCHING)
    return g_strdup_printf(_("planes that end in rings %d to %d"), rings.first, rings.second);
  if (index < 0)
    return g_strdup(_("no plane"));
  MiSegment segment = mi_sinogram_segment(layout, index);
  if (rings.kind == MI_RINGS_SEGMENT)
    return g_strdup_printf(_("segment %d (ring differences %d to %d)"), segment.number, segment.low,
                           segment.high);
  int plane = mi_sinogram_plane(layout, rings.first, rings.second);
  g_autofree int(*pairs)[2] = g_malloc_n(layout->span, sizeof *pairs);
  int count = mi_sinogram_plane_rings(layout, plane, pairs);
  return g_strdup_printf(ngettext("plane %d (segment %d, %d ring pair)",
                                  "plane %d (segment %d, %d ring pairs)", count),
                         plane, segment.number, count);
}

MiRings mi_planes_step(const MiSinogramLayout *layout, MiRings rings, int steps) {
  int index = mi_sinogram_segment_of(layout, difference_of(rings));
  if (index < 0 || (rings.kind != MI_RINGS_SEGMENT && rings.kind != MI_RINGS_PAIR))
    return rings;
  MiSegment segment = mi_sinogram_segment(layout, index);
  if (rings.kind == MI_RINGS_SEGMENT) {
    int reach = layout->max_ring_difference;
    return (MiRings){rings.kind, CLAMP((segment.number + steps) * layout->span, -reach, reach)};
  }
  int plane = mi_sinogram_plane(layout, rings.first, rings.second) + steps;
  g_autofree int(*pairs)[2] = g_malloc_n(layout->span, sizeof *pairs);
  int count = mi_sinogram_plane_rings(
      layout, CLAMP(plane, segment.first_plane, segment.first_plane + segment.n_planes - 1), pairs);
  return (MiRings){rings.kind, pairs[count / 2][0], pairs[count / 2][1]};
}

MiPlane *mi_planes_new_picture(const MiSinogramMap *map) {
  const MiSinogramLayout *layout = &map->layout;
  MiPlane *picture = mi_plane_new(layout->radial_bins, mi_sinogram_n_views(layout));
  int first = -(layout->radial_bins / 2);
  picture->x = mi_axis_counting(_("Offset from the centre"), first, layout->radial_bins);
  picture->x.unit = _("bins");
  double view = 360.0 / layout->per_ring;
  picture->y =
      (MiAxis){_("View angle"), "°", -view / 2, (picture->height * layout->mashing - 0.5) * view};
  for (int row = 0; row < picture->height; row++)
    for (int column = 0; column < picture->width; column++)
      mi_plane_mark(picture, column, row, MI_MARK_ABSENT);
  for (gsize chord = 0; chord < map->binning->n_chords; chord++) {
    if (map->chord_cells[chord] < 0)
      continue;
    guint8 *mark = &picture->marks[map->chord_cells[chord]];
    if (mi_binning_chord_measured(map->binning, chord))
      *mark = MI_MARK_NONE;
    else if (*mark != MI_MARK_NONE && map->binning->chord_flags[chord] & MI_CHORD_GAP)
      *mark = MI_MARK_GAP;
  }
  picture->mark_names[MI_MARK_ABSENT] = _("Not recorded");
  return picture;
}

static const float *plane_values(const MiSinogram *sinogram, int tof_bin, gsize plane) {
  return sinogram->values + (tof_bin * sinogram->n_planes + plane) * sinogram->n_cells;
}

void mi_planes_add_sinogram(MiPlane *picture, const MiSinogram *sinogram, const GArray *planes) {
  for (int bin = 0; bin < sinogram->layout.tof_bins; bin++)
    for (guint i = 0; i < planes->len; i++) {
      const float *values = plane_values(sinogram, bin, g_array_index(planes, guint32, i));
      for (gsize cell = 0; cell < sinogram->n_cells; cell++)
        picture->values[cell] += values[cell];
    }
}

// Through a map in which the chosen planes are one, and the others none.
void mi_planes_add_events(MiPlane *picture, const MiSinogramMap *map, const MiEvents *events,
                          int label, const GArray *planes) {
  g_autofree guint8 *chosen = g_new0(guint8, map->n_planes);
  for (guint i = 0; i < planes->len; i++)
    chosen[g_array_index(planes, guint32, i)] = TRUE;
  gsize ends = 2 * map->binning->n_ring_pairs;
  g_autofree gint32 *pair_planes = g_new(gint32, ends);
  for (gsize end = 0; end < ends; end++)
    pair_planes[end] = map->pair_planes[end] >= 0 && chosen[map->pair_planes[end]] ? 0 : -1;
  MiSinogramMap merged = *map;
  merged.n_planes = merged.layout.tof_bins = 1;
  merged.pair_planes = pair_planes;
  MiSinogram sum = {merged.layout, 1, picture->height, map->n_cells, map->n_cells, picture->values};
  mi_sinogram_add_events(&sum, &merged, events, label);
}

void mi_planes_cell_ends(const MiSinogramLayout *layout, MiRings rings, gsize cell,
                         guint32 ids[2]) {
  int radial = (int)(cell % layout->radial_bins), row = (int)(cell / layout->radial_bins);
  int view = MIN(row * layout->mashing + layout->mashing / 2, layout->per_ring / 2 - 1);
  int positions[2], pair[2];
  mi_sinogram_positions(layout->per_ring, view, radial - layout->radial_bins / 2, positions);
  mi_rings_typical(rings, layout->rings, pair);
  for (int end = 0; end < 2; end++)
    ids[end] = positions[end] + layout->per_ring * pair[end];
}

MiPlane *mi_planes_michelogram(const MiSinogram *sinogram) {
  const MiSinogramLayout *layout = &sinogram->layout;
  MiPlane *picture = mi_michelogram_plane_new(layout->rings);
  picture->unit = _("counts");
  picture->mark_names[MI_MARK_ABSENT] = _("Not recorded");
  for (int to = 0; to < layout->rings; to++)
    for (int from = 0; from < layout->rings; from++)
      if (mi_sinogram_segment_of(layout, to - from) < 0)
        mi_plane_mark(picture, from, to, MI_MARK_ABSENT);
  g_autofree int(*pairs)[2] = g_malloc_n(layout->span, sizeof *pairs);
  for (gsize plane = 0; plane < sinogram->n_planes; plane++) {
    double sum = 0;
    for (int bin = 0; bin < layout->tof_bins; bin++)
      for (gsize cell = 0; cell < sinogram->n_cells; cell++)
        sum += plane_values(sinogram, bin, plane)[cell];
    int count = mi_sinogram_plane_rings(layout, (int)plane, pairs);
    for (int i = 0; i < count; i++)
      picture->values[(gsize)pairs[i][1] * layout->rings + pairs[i][0]] = (float)(sum / count);
  }
  return picture;
}

// Half way between the ring differences `lower` and `lower` + 1.
static void trace_border(cairo_t *cr, const MiFrame *frame, int rings, int lower) {
  mi_frame_move_to(frame, cr, -1, lower - 0.5);
  mi_frame_line_to(frame, cr, rings, rings + lower + 0.5);
}

void mi_planes_trace_segments(cairo_t *cr, const MiFrame *frame, const MiSinogramLayout *layout) {
  int reach = layout->max_ring_difference;
  for (int lower = -reach - 1; lower <= reach; lower++) {
    int below = mi_sinogram_segment_of(layout, lower),
        above = mi_sinogram_segment_of(layout, lower + 1);
    // At span 1 every diagonal is a segment, and only the outer borders tell anything.
    if (below != above && (layout->span > 1 || below < 0 || above < 0))
      trace_border(cr, frame, layout->rings, lower);
  }
}

void mi_planes_trace_planes(cairo_t *cr, const MiFrame *frame, const MiSinogramLayout *layout) {
  g_autofree int(*pairs)[2] = g_malloc_n(layout->span, sizeof *pairs);
  for (int plane = 0, planes = mi_sinogram_n_planes(layout); layout->span > 1 && plane < planes;
       plane++) {
    int last = mi_sinogram_plane_rings(layout, plane, pairs) - 1;
    mi_frame_move_to(frame, cr, pairs[0][0], pairs[0][1]);
    mi_frame_line_to(frame, cr, pairs[last][0], pairs[last][1]);
  }
}
