#include "study/lab/playback-pet.h"

#include "base/random.h"
#include "base/units.h"
#include "measure/slice.h"

#include <math.h>

#define MOST_EVENTS 1000000
// The sinogram of free coordinates.
#define FREE_ANGLES 90
#define FREE_DISTANCES 128

typedef struct {
  float ends[2][2];
  float shift; // by time of flight, from the middle towards the second end
  gint32 cell; // of the sinogram
} Arrival;

void mi_event_playback_clear(MiEventPlayback *self) {
  mi_slab_clear(&self->slab);
  g_clear_pointer(&self->arrivals, g_array_unref);
  g_clear_pointer(&self->sum, mi_buffer_unref);
}

// Weighted events are the bins of a sparse histogram, and have no order.
static gboolean is_listed(const MiPetScan *scan) {
  return scan->events && (!scan->events->weights || !mi_pet_scan_has_ring_lines(scan));
}

gboolean mi_event_playback_has_tof(const MiEventPlayback *self) {
  return is_listed(self->scan) && self->scan->events->tof && self->scan->tof.sigma > 0;
}

static double field_radius(const MiGrid *grid) {
  return MAX(mi_grid_extent(grid, MI_X), mi_grid_extent(grid, MI_Y)) / 2;
}

static MiPlane *sinogram_new(const MiEventPlayback *self) {
  if (mi_pet_scan_has_ring_lines(self->scan))
    return mi_slab_sinogram_new(&self->slab);
  double radius = field_radius(&self->scan->parent.grid);
  MiPlane *plane = mi_plane_new(FREE_DISTANCES, FREE_ANGLES);
  plane->x = (MiAxis){_("Distance from the image's centre"), "mm", -radius, radius};
  plane->y = (MiAxis){_("Angle"), "°", 0, 180};
  plane->unit = _("counts");
  return plane;
}

// Free lines belong to a slice where their middle lies in it or in a neighbour.
static gint32 free_cell(const MiEventPlayback *self, const float *a, const float *b) {
  const MiGrid *grid = &self->scan->parent.grid;
  if (fabs(mi_grid_index(grid, MI_Z, (a[MI_Z] + b[MI_Z]) / 2.0) - self->slice) > 1.5)
    return -1;
  double angle = fmod(atan2(b[MI_Y] - a[MI_Y], b[MI_X] - a[MI_X]) + 2.5 * G_PI, G_PI);
  double distance =
      (a[MI_X] - grid->centre[MI_X]) * cos(angle) + (a[MI_Y] - grid->centre[MI_Y]) * sin(angle);
  double column = (distance / field_radius(grid) + 1) / 2 * FREE_DISTANCES;
  int row = MIN((int)(angle / G_PI * FREE_ANGLES), FREE_ANGLES - 1);
  return column >= 0 && column < FREE_DISTANCES ? row * FREE_DISTANCES + (int)column : -1;
}

static gint32 pair_cell(const MiEventPlayback *self, const guint32 ids[2]) {
  const MiBinning *binning = self->scan->binning;
  MiBinPlace place;
  return mi_binning_locate(binning, ids[0], ids[1], &place) &&
                 mi_binning_pair_usable(binning, ids[0], ids[1])
             ? mi_slab_cell(&self->slab, place.ring_pair, place.chord)
             : -1;
}

// Laying a line flat shortens it, and its shift with it.
static Arrival lay_flat(const float *a, const float *b, double shift, gint32 cell) {
  double flat = hypotf(b[MI_X] - a[MI_X], b[MI_Y] - a[MI_Y]);
  return (Arrival){{{a[MI_X], a[MI_Y]}, {b[MI_X], b[MI_Y]}},
                   flat > 0 ? (float)(shift * flat / hypot(flat, b[MI_Z] - a[MI_Z])) : 0,
                   cell};
}

static void pick_events(MiEventPlayback *self) {
  const MiPetScan *scan = self->scan;
  const MiEvents *events = scan->events;
  for (gsize i = 0; i < events->count && self->arrivals->len < MOST_EVENTS; i++) {
    const guint32 *ids = events->pairs ? events->pairs + 2 * i : NULL;
    const float *a = ids ? mi_scanner_position(scan->scanner, ids[0]) : events->ends + 6 * i;
    const float *b = ids ? mi_scanner_position(scan->scanner, ids[1]) : a + 3;
    gint32 cell = ids ? pair_cell(self, ids) : free_cell(self, a, b);
    if (cell < 0)
      continue;
    double shift = events->tof ? mi_tof_ps_to_mm(events->tof[i]) : 0;
    Arrival arrival = lay_flat(a, b, scan->tof_flip ? -shift : shift, cell);
    g_array_append_val(self->arrivals, arrival);
  }
}

static void shuffle(GArray *arrivals) {
  MiRandom random = mi_random_new(1, 0);
  Arrival *all = (Arrival *)arrivals->data;
  for (gsize count = arrivals->len; count > 1; count--) {
    Arrival *chosen = &all[mi_random_below(&random, count)], kept = *chosen;
    *chosen = all[count - 1];
    all[count - 1] = kept;
  }
}

// Whole counts become one event each. Other values, and too many, are shared among MOST_EVENTS.
static double events_per_count(const MiPlane *counts) {
  double total = 0;
  gboolean whole = TRUE;
  for (int i = 0; i < counts->width * counts->height; i++) {
    total += fmaxf(counts->values[i], 0);
    whole &= counts->values[i] == floorf(counts->values[i]);
  }
  return total > 0 && (!whole || total > MOST_EVENTS) ? MOST_EVENTS / total : 1;
}

// Each bin's events lie on the first of its lines.
static void draw_events(MiEventPlayback *self, MiPlane *counts) {
  const MiBinning *binning = self->scan->binning;
  double scale = events_per_count(counts), due = 0.5;
  for (gsize chord = 0; chord < binning->n_chords; chord++) {
    gint32 cell = self->slab.map->chord_cells[chord];
    if (cell < 0 || !mi_binning_chord_measured(binning, chord))
      continue;
    Arrival arrival =
        lay_flat(mi_scanner_position(binning->scanner, binning->chords[2 * chord]),
                 mi_scanner_position(binning->scanner, binning->chords[2 * chord + 1]), 0, cell);
    due += scale * fmaxf(counts->values[cell], 0);
    counts->values[cell] = 0;
    while (self->arrivals->len + 1 <= due)
      g_array_append_val(self->arrivals, arrival);
  }
  shuffle(self->arrivals);
}

static gboolean list_arrivals(MiEventPlayback *self, int slice, GError **error) {
  g_clear_pointer(&self->arrivals, g_array_unref);
  g_clear_pointer(&self->sum, mi_buffer_unref);
  self->slice = slice;
  self->arrivals = g_array_new(FALSE, FALSE, sizeof(Arrival));
  if (mi_pet_scan_has_ring_lines(self->scan) &&
      !mi_slab_move(&self->slab, self->scan, slice, error))
    return FALSE;
  if (is_listed(self->scan)) {
    pick_events(self);
    return TRUE;
  }
  g_autoptr(MiPlane) counts = mi_slab_measured(&self->slab, error);
  if (counts)
    draw_events(self, counts);
  return counts != NULL;
}

static void add_to_sum(MiEventPlayback *self, const MiGrid *grid, gsize arrived) {
  gsize count = arrived - self->summed;
  g_autofree float *ends = g_new0(float, 6 * count), *shifts = g_new(float, count);
  for (gsize i = 0; i < count; i++) {
    const Arrival *arrival = &g_array_index(self->arrivals, Arrival, self->summed + i);
    for (int end = 0; end < 2; end++)
      for (int axis = MI_X; axis <= MI_Y; axis++)
        ends[6 * i + 3 * end + axis] = arrival->ends[end][axis];
    shifts[i] = arrival->shift;
  }
  MiLines lines = {count, ends};
  if (self->with_tof)
    lines.tof = (MiTof){MI_TOF_CONTINUOUS, self->scan->tof.sigma, .offsets = shifts};
  MiCompute *compute = self->sum->compute;
  g_autoptr(MiOperator) projector =
      mi_pet_lines_new(compute, grid, &(MiPetModel){MI_PET_JOSEPH}, &lines);
  g_autoptr(MiBuffer) ones = mi_vector_new_filled(compute, count, 1);
  g_autoptr(MiBuffer) added = mi_vector_new(compute, mi_grid_count(grid));
  mi_operator_adjoint(projector, added, ones);
  mi_vector_combine(self->sum, 1, self->sum, 1, added);
  self->summed = arrived;
}

static MiPlane *backproject(MiEventPlayback *self, gsize arrived, gboolean with_tof,
                            MiCompute *compute) {
  MiGrid grid = self->scan->parent.grid;
  grid.size[MI_Z] = 1;
  grid.centre[MI_Z] = 0;
  if (!self->sum || self->sum->compute != compute || arrived < self->summed ||
      with_tof != self->with_tof) {
    mi_buffer_unref(self->sum);
    self->sum = mi_vector_new_filled(compute, mi_grid_count(&grid), 0);
    self->summed = 0;
    self->with_tof = with_tof;
  }
  if (arrived > self->summed)
    add_to_sum(self, &grid, arrived);
  MiPlane *plane = mi_slice_outline(&grid, MI_Z, with_tof ? _("counts") : "mm");
  plane->values = g_new(float, mi_grid_count(&grid));
  mi_vector_read(self->sum, plane->values);
  return plane;
}

static MiPlaybackLine describe(const Arrival *arrival, const MiPlane *sinogram, gboolean with_tof) {
  const float *a = arrival->ends[0], *b = arrival->ends[1];
  int row = arrival->cell / sinogram->width;
  return (MiPlaybackLine){
      {{a[MI_X], a[MI_Y]}, {b[MI_X], b[MI_Y]}},
      {mi_plane_x(sinogram, arrival->cell % sinogram->width), mi_plane_y(sinogram, row)},
      with_tof ? 0.5 + arrival->shift / hypotf(b[MI_X] - a[MI_X], b[MI_Y] - a[MI_Y]) : NAN};
}

gboolean mi_event_playback_draw(MiEventPlayback *self, const MiPlaybackPlace *place,
                                MiCompute *compute, MiPlaybackFrame *frame, GError **error) {
  if ((!self->arrivals || self->slice != place->slice) && !list_arrivals(self, place->slice, error))
    return FALSE;
  gboolean with_tof = place->sharp && mi_event_playback_has_tof(self);
  const Arrival *arrivals = (const Arrival *)self->arrivals->data;
  frame->total = self->arrivals->len;
  frame->arrived = lround(pow(self->arrivals->len + 1.0, place->position)) - 1;
  frame->image = backproject(self, frame->arrived, with_tof, compute);
  frame->sinogram = sinogram_new(self);
  for (gsize i = 0; i < frame->arrived; i++)
    frame->sinogram->values[arrivals[i].cell]++;
  frame->n_latest = MIN(frame->arrived, MI_PLAYBACK_LINES);
  for (guint i = 0; i < frame->n_latest; i++)
    frame->latest[i] = describe(&arrivals[frame->arrived - 1 - i], frame->sinogram, with_tof);
  return TRUE;
}
