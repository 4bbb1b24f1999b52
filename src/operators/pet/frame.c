#include "operators/pet/frame.h"

#include "base/memory.h"
#include "operators/pet/launch.h"
#include "operators/pet/tube.h"

// The workers' own images may take this part of the device's memory.
#define MEMORY_FOR_SUMS 0.25
// Long runs keep a core's cache warm, short ones let Stop through.
#define BLOCKS_PER_RUN 4000000
#define BYTES_PER_BLOCK (4 * sizeof(float) + sizeof(guint32))

static gboolean is_paired(const MiPetBox *box) {
  return box->stride[MI_Z] == 2;
}

static gsize most_copies_of_sums(MiPetTarget target, const MiPetBox *box) {
  double room = MIN((double)target.max_allocation, MEMORY_FOR_SUMS * (double)target.memory);
  double fitting = room / sizeof(float) / box->length;
  return target.on_cpu ? (gsize)CLAMP(fitting, 1, target.cores) : 1;
}

static gsize count_workers(const MiPetFrame *self, gboolean with_sums) {
  const MiPetBase *base = &self->base;
  gsize runs = (self->n_items + base->setup.run - 1) / base->setup.run;
  return MIN(runs, with_sums || !base->target.on_cpu
                       ? most_copies_of_sums(base->target, &base->setup.box)
                       : base->target.cores);
}

// Batches hold whole rounds of runs, so a worker gets the same items however fast they go, and
// sums come out the same every time.
static void launch_batches(MiPetFrame *self, MiPetPass pass, gsize workers, MiSumUnits units) {
  MiPetBase *base = &self->base;
  MiBuffer *room = mi_pet_scratch_take(base->scratch, MI_PET_SCRATCH_ROOM,
                                       mi_size_product(workers, self->room_per_worker));
  MiPace *pace = &self->pace[!pass.sums ? 0 : !pass.image ? 1 : 2];
  for (MiBatches b =
           mi_batches(base->parent.compute, self->n_items, workers * base->setup.run, pace);
       mi_batches_next(&b);) {
    MiRange range =
        base->target.on_cpu ? MI_RANGE(workers, 1) : MI_RANGE(b.count, MI_PET_GPU_GROUP);
    self->launch(self, &(MiPetLaunch){pass, room, range, b.first, b.first + b.count, units});
  }
  mi_pet_scratch_give(base->scratch, MI_PET_SCRATCH_ROOM, room);
}

static MiRange rows_of(const MiPetFrame *self, gsize rows) {
  gsize group = self->base.target.on_cpu ? 1 : MI_PET_GPU_GROUP;
  return (MiRange){{group, rows}, {group}};
}

static MiBuffer *take_images(MiPetFrame *self, MiPetScratchUse use, gsize copies) {
  return mi_pet_scratch_take(self->base.scratch, use,
                             copies * sizeof(float) * self->base.setup.box.length);
}

static MiBuffer *pad(MiPetFrame *self, MiPetScratchUse use, const MiBuffer *image, gsize copies) {
  const MiPetBox *box = &self->base.setup.box;
  MiBuffer *padded = take_images(self, use, copies);
  MI_LAUNCH(self->pad, rows_of(self, box->size[MI_Y] + 2), MI_BUFFER(padded), MI_BUFFER(image),
            MI_STRUCT(*box), MI_INT(copies));
  return padded;
}

// These two return the padded sums of a pass. On a CPU each worker has a copy of its own.
static MiBuffer *sum_in_copies(MiPetFrame *self, MiPetPass pass, gsize workers) {
  const MiBuffer *beside = is_paired(&self->base.setup.box) ? pass.image : NULL;
  pass.sums = pad(self, MI_PET_SCRATCH_SUMS, beside, workers);
  pass.image = beside ? pass.sums : pass.image;
  launch_batches(self, pass, workers, (MiSumUnits){0});
  return pass.sums;
}

static MiBuffer *sum_atomically(MiPetFrame *self, MiPetPass pass) {
  MiBuffer *sums = take_images(self, MI_PET_SCRATCH_SUMS, 1);
  // Only float sums get a ratio pass, and they do not look at the values.
  MiAccumulator a = mi_accumulator(pass.image ? pass.projected : pass.given, self->greatest_weight);
  g_return_val_if_fail(a.is_fixed == self->base.has_fixed_sums, sums);
  while (mi_accumulator_next(&a, sums)) {
    pass.sums = a.sums;
    launch_batches(self, pass, 1, a.units);
  }
  return sums;
}

void mi_pet_frame_run(MiPetBase *base, const MiPetPass *unpadded) {
  MiPetFrame *self = (MiPetFrame *)base;
  const MiPetBox *box = &base->setup.box;
  MiPetPass pass = *unpadded;
  gsize workers = count_workers(self, pass.sums != NULL);
  MiBuffer *image = NULL;
  if (pass.image && !(pass.sums && is_paired(box)))
    pass.image = image = pad(self, MI_PET_SCRATCH_IMAGE, pass.image, 1);
  if (pass.sums) {
    MiBuffer *sums =
        base->target.on_cpu ? sum_in_copies(self, pass, workers) : sum_atomically(self, pass);
    MI_LAUNCH(self->unpad, rows_of(self, box->size[MI_Y]), MI_BUFFER(pass.sums), MI_BUFFER(sums),
              MI_STRUCT(*box), MI_INT(workers));
    mi_pet_scratch_give(base->scratch, MI_PET_SCRATCH_SUMS, sums);
  } else {
    launch_batches(self, pass, workers, (MiSumUnits){0});
  }
  mi_pet_scratch_give(base->scratch, MI_PET_SCRATCH_IMAGE, image);
}

void mi_pet_frame_clear(MiPetBase *base) {
  MiPetFrame *self = (MiPetFrame *)base;
  mi_pet_input_clear(&self->input);
  mi_buffer_unref(self->kept_chords);
  mi_buffer_unref(self->kept_pairs);
  mi_buffer_unref(self->profile);
}

gpointer mi_pet_frame_start(gsize size, const MiPetClass *klass, MiCompute *compute,
                            const MiGrid *grid, const MiPetModel *model, const MiTof *tof,
                            gsize n_lines, gboolean paired) {
  MiPetFrame *self = mi_pet_base_new(size, klass, compute, grid, model, tof, n_lines, paired);
  self->pad = mi_kernel_get(compute, "pet/padding.cl", "pad", NULL);
  self->unpad = mi_kernel_get(compute, "pet/padding.cl", "unpad", NULL);
  return self;
}

static void launch_lines(MiPetFrame *self, const MiPetLaunch *launch) {
  MI_LAUNCH(self->kernel, launch->range, MI_PET_FRAME_ARGUMENTS(self, launch),
            MI_BUFFER(self->kept_pairs), MI_BUFFER(self->profile), MI_STRUCT(launch->units));
}

static gsize room_for_blocks(MiPetTarget target, const MiPetSetup *setup) {
  return target.on_cpu ? setup->max_blocks * BYTES_PER_BLOCK : 0;
}

MiPetFrame *mi_pet_frame_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiTof *tof, gsize n_lines) {
  static const MiPetClass klass = {mi_pet_frame_run, mi_pet_frame_clear};
  MiPetFrame *self = mi_pet_frame_start(sizeof *self, &klass, compute, grid, model, tof, n_lines,
                                        mi_compute_shape(compute) == MI_SHAPE_CPU);
  self->kernel = mi_pet_kernel(compute, "pet/lines.cl", "project_lines", model, tof);
  self->launch = launch_lines;
  self->room_per_worker = room_for_blocks(self->base.target, &self->base.setup);
  self->greatest_weight = mi_pet_greatest_weight(&self->base.setup, model, tof, n_lines);
  if (mi_pet_is_tube(model))
    self->profile = mi_pet_tube_profile_new(compute, &self->base.setup.box, model);
  return self;
}

MiPetMemory mi_pet_frame_memory(MiPetTarget target, const MiPetSetup *setup, gsize room_per_worker,
                                gsize n_values) {
  guint64 image = sizeof(float) * (guint64)setup->box.length;
  guint64 images = (1 + most_copies_of_sums(target, &setup->box)) * image;
  // A GPU may add in fixed point, and then stores the ratios.
  return (MiPetMemory){.shared = images + target.cores * room_per_worker,
                       .passing = target.on_cpu ? 0 : 2 * image + sizeof(float) * n_values};
}

MiPetMemory mi_pet_line_frame_memory(MiPetTarget target, const MiGrid *grid,
                                     const MiPetModel *model, const MiTof *tof, gsize n_lines) {
  MiPetSetup setup = mi_pet_setup(grid, model, tof, target.on_cpu);
  MiPetMemory memory = mi_pet_frame_memory(target, &setup, room_for_blocks(target, &setup),
                                           n_lines * setup.values_per_line);
  memory.held = mi_pet_is_tube(model) ? MI_PET_PROFILE_LENGTH * sizeof(float) : 0;
  return memory;
}

void mi_pet_frame_divide(MiPetFrame *self, gsize n_items, gsize lines_per_item) {
  MiPetSetup *setup = &self->base.setup;
  gsize cores = self->base.target.on_cpu ? self->base.target.cores : 1;
  gsize blocks = lines_per_item * setup->values_per_line * setup->max_blocks;
  gsize longest = MAX(BLOCKS_PER_RUN / MAX(blocks, 1), 1);
  gsize runs = mi_round_up(n_items / longest + 1, cores);
  self->n_items = n_items;
  setup->run = MAX(mi_round_up(n_items, runs) / runs, 1);
}
