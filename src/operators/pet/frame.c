#include "operators/pet/frame.h"

#include "base/memory.h"
#include "operators/pet/launch.h"
#include "operators/pet/scratch.h"

#include <float.h>
#include <math.h>

// The workers' own images may take this part of the device's memory.
#define MEMORY_FOR_SUMS 0.25
// Long runs keep a core's cache warm, short ones let Stop through.
#define BLOCKS_PER_RUN 4000000

static MiPetBox describe_box(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             gboolean paired) {
  gsize step = paired ? 2 : 1, column = step * (grid->size[MI_Z] + 2),
        row = column * (grid->size[MI_X] + 2);
  // Columns are read in whole vectors, which may run past the last one.
  gsize length = mi_round_up(row * (grid->size[MI_Y] + 2) + 8, 16);
  if (length > G_MAXINT32) {
    g_autofree char *voxels = mi_grid_describe(grid);
    mi_compute_fail(compute, MI_ERROR_MEMORY,
                    _("An image of %s is too large to project. Use fewer or larger voxels."),
                    voxels);
    return (MiPetBox){0};
  }
  MiPetBox box = {.stride = {column, row, step}, .length = length};
  for (int axis = 0; axis < 3; axis++) {
    box.size[axis] = grid->size[axis];
    box.voxel[axis] = grid->voxel[axis];
    box.centre[axis] = grid->centre[axis];
    // That of the whole image, so that its slabs agree on which has a line in their shared face.
    double below = axis == MI_Z ? model->beyond[0] : 0, above = axis == MI_Z ? model->beyond[1] : 0;
    double centre = grid->centre[axis] + (above - below) / 2 * grid->voxel[axis];
    double voxels = (grid->size[axis] + below + above) / 2 + 1;
    box.rounding[axis] = 2 * FLT_EPSILON * (fabs(centre) + voxels * grid->voxel[axis]);
  }
  if (model->clip_cylinder)
    box.cylinder = mi_pet_clip_radius(grid);
  return box;
}

static gsize count_workers(const MiPetFrame *self, gboolean with_sums) {
  const MiDevice *device = mi_compute_device(self->parent.compute);
  gsize workers = MIN(device->units, (self->n_items + self->run - 1) / self->run);
  if (with_sums) {
    double room = MIN((double)device->max_allocation, MEMORY_FOR_SUMS * (double)device->memory);
    workers = MIN(workers, (gsize)(room / sizeof(float) / self->box.length));
  }
  return self->on_cpu ? MAX(workers, 1) : 1;
}

// Batches hold whole rounds of runs, so a worker gets the same items however fast they go, and
// sums come out the same every time.
static void launch_batches(MiPetFrame *self, const MiPetPass *pass, gsize workers) {
  MiBuffer *room = mi_pet_scratch_take(self->scratch, MI_PET_SCRATCH_ROOM,
                                       mi_size_product(workers, self->room_per_worker));
  MiPace *pace = &self->pace[!pass->sums ? 0 : !pass->image ? 1 : 2];
  gsize grain = self->on_cpu ? workers * self->run : self->run;
  for (MiBatches b = mi_batches(self->parent.compute, self->n_items, grain, pace);
       mi_batches_next(&b);) {
    MiRange range = self->on_cpu ? MI_RANGE(workers, 1) : MI_RANGE(b.count, MI_PET_GPU_GROUP);
    self->klass->launch(self, pass, room, range, b.first, b.first + b.count);
  }
  mi_pet_scratch_give(self->scratch, MI_PET_SCRATCH_ROOM, room);
}

static MiBuffer *pad(MiPetFrame *self, MiPetScratchUse use, const MiBuffer *image, gsize copies) {
  MiBuffer *padded =
      mi_pet_scratch_take(self->scratch, use, copies * sizeof(float) * self->box.length);
  MI_LAUNCH(self->pad, self->padded_rows, MI_BUFFER(padded), MI_BUFFER(image), MI_STRUCT(self->box),
            MI_INT(copies));
  return padded;
}

// Either of `back` and `image` may be NULL.
static void run_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image, MiPetPass pass) {
  MiPetFrame *self = (MiPetFrame *)op;
  gsize workers = count_workers(self, back != NULL);
  gboolean shared = back && self->box.stride[MI_Z] == 2;
  MiBuffer *padded = image && !shared ? pad(self, MI_PET_SCRATCH_IMAGE, image, 1) : NULL;
  MiBuffer *sums = back ? pad(self, MI_PET_SCRATCH_SUMS, shared ? image : NULL, workers) : NULL;
  pass.image = image && shared ? sums : padded;
  pass.sums = sums;
  launch_batches(self, &pass, workers);
  if (back)
    MI_LAUNCH(self->unpad, self->rows, MI_BUFFER(back), MI_BUFFER(sums), MI_STRUCT(self->box),
              MI_INT(workers));
  mi_pet_scratch_give(self->scratch, MI_PET_SCRATCH_IMAGE, padded);
  mi_pet_scratch_give(self->scratch, MI_PET_SCRATCH_SUMS, sums);
}

static void frame_forward(MiOperator *op, MiBuffer *data, const MiBuffer *image) {
  run_pass(op, NULL, image, (MiPetPass){.projected = data});
}

static void frame_adjoint(MiOperator *op, MiBuffer *image, const MiBuffer *data) {
  run_pass(op, image, NULL, (MiPetPass){.given = data});
}

static void frame_ratio_pass(MiOperator *op, MiBuffer *back, const MiBuffer *image,
                             const MiRatioTerms *terms) {
  run_pass(op, back, image,
           (MiPetPass){.projected = terms->expected,
                       .given = terms->counts,
                       .factors = terms->factors,
                       .background = terms->background});
}

static void frame_clear(MiOperator *op) {
  MiPetFrame *self = (MiPetFrame *)op;
  self->klass->clear(self);
  mi_pet_scratch_leave(self->scratch);
}

gpointer mi_pet_frame_new(gsize size, const MiPetFrameClass *klass, MiCompute *compute,
                          const MiGrid *grid, const MiPetModel *model, gsize n_values) {
  static const MiOperatorClass operator_class = {frame_forward, frame_adjoint, frame_ratio_pass,
                                                 frame_clear};
  MiPetFrame *self = mi_operator_new(size, &operator_class, compute, mi_grid_count(grid), n_values);
  self->klass = klass;
  self->on_cpu = mi_compute_shape(compute) == MI_SHAPE_CPU;
  self->box = describe_box(compute, grid, model, self->on_cpu && klass->paired);
  self->rows = mi_pet_rows(compute, grid->size[MI_Y], 1);
  self->padded_rows = mi_pet_rows(compute, grid->size[MI_Y] + 2, 1);
  self->scratch = mi_pet_scratch_join(compute);
  self->pad = mi_kernel_get(compute, "pet/padding.cl", "pad", NULL);
  self->unpad = mi_kernel_get(compute, "pet/padding.cl", "unpad", NULL);
  return self;
}

void mi_pet_frame_divide(MiPetFrame *self, gsize n_items, gsize blocks) {
  gsize cores = self->on_cpu ? mi_compute_device(self->parent.compute)->units : 1;
  gsize longest = MAX(BLOCKS_PER_RUN / MAX(blocks, 1), 1);
  gsize runs = mi_round_up(n_items / longest + 1, cores);
  self->n_items = n_items;
  self->run = MAX(mi_round_up(n_items, runs) / runs, 1);
}

MiBuffer *mi_pet_upload(MiCompute *compute, const void *source, gsize count, gsize element_size) {
  return source ? mi_buffer_new_from(compute, source, mi_size_product(count, element_size)) : NULL;
}
