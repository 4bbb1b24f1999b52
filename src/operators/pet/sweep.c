#include "operators/pet/sweep.h"

#include "base/memory.h"
#include "compute/batches.h"
#include "operators/pet/order.h"

// A core takes a band forward, or some bands back through one tile, in a few milliseconds. Longer
// ones would spend less on filling tiles, but Stop must get through.
#define BLOCKS_PER_BAND 12000000
#define BANDS_PER_TILE 16
// Fewer lines than this are not worth the tiles of a further band.
#define LINES_PER_CORE 4096
#define SPAN_BYTES (2 * sizeof(gint32))

typedef struct {
  MiPetBase base;
  MiKernel *project, *spread;
  MiBuffer *next, *bands, *packets, *spans, *places;
  guint first_band[4]; // of each main axis, and the end
  gsize tile_floats;
  MiPace project_pace, spread_pace;
} Sweep;

gboolean mi_pet_can_sweep(MiPetTarget target, const MiPetModel *model, const MiTof *tof) {
  return target.on_cpu && tof->kind != MI_TOF_SINOGRAM &&
         (model->kernel == MI_PET_JOSEPH || (model->kernel == MI_PET_SIDDON && model->rays <= 1));
}

// Sets the counter from which the workers take their items.
static gboolean next_batch(Sweep *self, MiBatches *batches) {
  if (!mi_batches_next(batches))
    return FALSE;
  mi_buffer_write(self->next, 0, &(guint32){batches->first}, sizeof(guint32));
  return TRUE;
}

static MiBatches batches_of(const Sweep *self, gsize n_items, MiPace *pace) {
  return mi_batches(self->base.parent.compute, n_items, self->base.target.cores, pace);
}

#define LAUNCH_BATCH(kernel, self, b, ...) \
  MI_LAUNCH(kernel, MI_RANGE(MIN((self)->base.target.cores, (b).count), 1), \
            MI_BUFFER((self)->next), MI_UINT((b).first + (b).count), MI_BUFFER((self)->bands), \
            MI_BUFFER((self)->packets), MI_BUFFER((self)->spans), MI_STRUCT((self)->base.setup), \
            __VA_ARGS__)

static void spread(Sweep *self, MiBuffer *image, const MiBuffer *room) {
  const MiPetSetup *setup = &self->base.setup;
  mi_vector_fill(image, 0);
  for (int axis = 0; axis < 3; axis++) {
    gsize tiles = (setup->box.size[axis] + setup->run - 1) / setup->run;
    guint end = self->first_band[axis + 1];
    for (guint first = self->first_band[axis]; first < end; first += BANDS_PER_TILE)
      for (MiBatches b = batches_of(self, tiles, &self->spread_pace); next_batch(self, &b);)
        LAUNCH_BATCH(self->spread, self, b, MI_BUFFER(room), MI_ULONG(self->tile_floats),
                     MI_BUFFER(image), MI_UINT(first), MI_UINT(MIN(first + BANDS_PER_TILE, end)));
  }
}

static void sweep_run(MiPetBase *base, const MiPetPass *pass) {
  Sweep *self = (Sweep *)base;
  MiBuffer *room = mi_pet_scratch_take(base->scratch, MI_PET_SCRATCH_ROOM,
                                       self->base.target.cores * self->tile_floats * sizeof(float));
  // Without an image the bands only fetch their values, which says nothing of the pace.
  MiPace fetching = self->project_pace, *pace = pass->image ? &self->project_pace : &fetching;
  for (MiBatches b = batches_of(self, self->first_band[3], pace); next_batch(self, &b);)
    LAUNCH_BATCH(self->project, self, b, MI_BUFFER(room), MI_ULONG(self->tile_floats),
                 MI_PET_PASS_ARGUMENTS(pass), MI_BUFFER(self->places));
  if (pass->sums)
    spread(self, pass->sums, room);
  mi_pet_scratch_give(base->scratch, MI_PET_SCRATCH_ROOM, room);
}

static void sweep_clear(MiPetBase *base) {
  Sweep *self = (Sweep *)base;
  MiBuffer *buffers[] = {self->next, self->bands, self->packets, self->spans, self->places};
  for (gsize i = 0; i < G_N_ELEMENTS(buffers); i++)
    mi_buffer_unref(buffers[i]);
}

static int count_fields(const MiTof *tof) {
  return tof->kind == MI_TOF_NONE
             ? MI_PET_FIELDS_WITHOUT_TOF
             : MI_PET_FIELDS_WITH_TOF + (tof->kind == MI_TOF_BIN && tof->sigmas);
}

static gsize count_tile_floats(const int size[3], int axis, int planes) {
  gsize floats = 2 * (gsize)MIN(planes, size[axis]);
  for (int other = 0; other < 3; other++)
    floats *= other == axis ? 1 : (gsize)size[other] + MI_PET_TILE_BORDER;
  return mi_round_up(floats, 16);
}

static gsize count_bands(gsize lines, gsize planes, gsize cores) {
  gsize fewest = lines / MAX(BLOCKS_PER_BAND / planes, 1) + 1;
  return MAX(MIN(mi_round_up(fewest, cores), lines / LINES_PER_CORE), fewest);
}

// Appends bands of equal length for the `count` lines after those that have one.
static void add_bands(GArray *bands, MiPetBand *next, gsize count, gsize planes, gsize cores) {
  gsize n_bands = count_bands(count, planes, cores);
  gsize length = mi_round_up((count + n_bands - 1) / n_bands, MI_PET_PACKET_LINES);
  for (; count > 0; count -= next->n_lines) {
    next->n_lines = MIN(length, count);
    g_array_append_val(bands, *next);
    next->first_line += next->n_lines;
    next->first_packet += (next->n_lines + MI_PET_PACKET_LINES - 1) / MI_PET_PACKET_LINES;
  }
}

static void make_bands(Sweep *self, const gsize per_axis[3]) {
  MiCompute *compute = self->base.parent.compute;
  const MiPetSetup *setup = &self->base.setup;
  g_autoptr(GArray) bands = g_array_new(FALSE, FALSE, sizeof(MiPetBand));
  MiPetBand next = {0};
  for (int axis = 0; axis < 3; axis++) {
    next.axis = axis;
    add_bands(bands, &next, per_axis[axis], setup->box.size[axis], self->base.target.cores);
    self->first_band[axis + 1] = bands->len;
    if (per_axis[axis] > 0)
      self->tile_floats =
          MAX(self->tile_floats, count_tile_floats(setup->box.size, axis, setup->run));
  }
  gsize packets = next.first_packet;
  self->next = mi_buffer_new(compute, sizeof(guint32));
  self->bands = mi_pet_upload(compute, bands->data, bands->len, sizeof(MiPetBand));
  self->packets = mi_vector_new(compute, packets * setup->packet_fields * MI_PET_PACKET_LINES);
  self->spans = mi_buffer_new(compute, packets * SPAN_BYTES);
}

// Tiles are made thinner until each core has a few to spread.
static int count_tile_planes(const MiGrid *grid, gsize cores) {
  gsize planes = MIN(grid->size[MI_X], grid->size[MI_Y]) / (3 * cores);
  return CLAMP(planes, 2, MI_PET_TILE_PLANES);
}

MiOperator *mi_pet_sweep_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiLines *lines) {
  static const MiPetClass klass = {sweep_run, sweep_clear};
  const MiTof *tof = &lines->tof;
  Sweep *self =
      mi_pet_base_new(sizeof *self, &klass, compute, grid, model, tof, lines->count, FALSE);
  self->base.setup.run = count_tile_planes(grid, self->base.target.cores);
  self->base.setup.packet_fields = count_fields(tof);
  MiKernel *pack = mi_pet_kernel(compute, "pet/sweep.cl", "pack_bands", model, tof);
  self->project = mi_pet_kernel(compute, "pet/sweep.cl", "project_bands", model, tof);
  self->spread = mi_pet_kernel(compute, "pet/sweep.cl", "spread_bands", model, tof);

  MiPetInput input = {0};
  gsize per_axis[3] = {0};
  mi_pet_order_lines(&self->base, model, lines, &input, per_axis);
  if (self->base.n_kept > 0) {
    make_bands(self, per_axis);
    MiPace pace = {0};
    for (MiBatches b = batches_of(self, self->first_band[3], &pace); next_batch(self, &b);)
      LAUNCH_BATCH(pack, self, b, MI_PET_INPUT_ARGUMENTS(&input));
    self->places = g_steal_pointer(&input.places);
  }
  mi_pet_input_clear(&input);
  return &self->base.parent;
}

MiPetMemory mi_pet_sweep_memory(MiPetTarget target, const MiGrid *grid, const MiLines *lines) {
  gsize tile_floats = 0, bands = 0;
  for (int axis = 0; axis < 3; axis++) {
    tile_floats = MAX(tile_floats,
                      count_tile_floats(grid->size, axis, count_tile_planes(grid, target.cores)));
    bands += count_bands(lines->count, grid->size[axis], target.cores);
  }
  guint64 packets = lines->count / MI_PET_PACKET_LINES + 3, places = lines->count * sizeof(guint32);
  guint64 packet = count_fields(&lines->tof) * MI_PET_PACKET_LINES * sizeof(float) + SPAN_BYTES;
  MiPetMemory ordered = mi_pet_order_memory(lines);
  return (MiPetMemory){packets * packet + places + bands * sizeof(MiPetBand) + sizeof(guint32),
                       target.cores * tile_floats * sizeof(float),
                       MAX(ordered.held - places, ordered.passing)};
}
