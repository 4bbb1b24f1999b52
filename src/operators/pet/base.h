// What every PET projector starts with. It turns an operator's three calls into one kind of pass,
// and gives the lines that miss the image their values.
#pragma once

#include "operators/pet/model.h"
#include "operators/pet/scratch.h"

// As in kernels/pet/pass.h.
typedef struct {
  const MiBuffer *image;
  MiBuffer *sums, *projected;
  const MiBuffer *given, *factors, *background;
} MiPetPass;

#define MI_PET_PASS_ARGUMENTS(pass) \
  MI_BUFFER((pass)->image), MI_BUFFER((pass)->sums), MI_BUFFER((pass)->projected), \
      MI_BUFFER((pass)->given), MI_BUFFER((pass)->factors), MI_BUFFER((pass)->background)

// As Lines in kernels/pet/input.h.
typedef struct {
  MiBuffer *ends, *detectors, *pairs, *ring_pairs, *places, *centres, *sigmas;
} MiPetInput;

#define MI_PET_INPUT_ARGUMENTS(input) \
  MI_BUFFER((input)->ends), MI_BUFFER((input)->detectors), MI_BUFFER((input)->pairs), \
      MI_BUFFER((input)->ring_pairs), MI_BUFFER((input)->places), MI_BUFFER((input)->centres), \
      MI_BUFFER((input)->sigmas)

void mi_pet_input_clear(MiPetInput *input);

// What decides the kind of projector, and its working memory.
typedef struct {
  gboolean on_cpu; // in the CPU shape
  gsize cores;
  guint64 memory, max_allocation;
} MiPetTarget;

// A NULL device is this processor.
MiPetTarget mi_pet_target(const MiDevice *device, MiShape shape);
MiPetTarget mi_pet_target_of(const MiCompute *compute);

typedef struct MiPetBase MiPetBase;

typedef struct {
  // Overwrites all of the sums, and the projections of the lines that are not skipped.
  void (*run)(MiPetBase *self, const MiPetPass *pass);
  void (*clear)(MiPetBase *self);
} MiPetClass;

struct MiPetBase {
  MiOperator parent;
  const MiPetClass *klass;
  MiPetTarget target;
  MiPetSetup setup;
  MiPetScratch *scratch;
  gsize n_lines, n_kept; // the others are skipped
  gboolean has_fixed_sums;
};

// `size` zeroed bytes that start with a base. Fails the context on settings that make no sense.
gpointer mi_pet_base_new(gsize size, const MiPetClass *klass, MiCompute *compute,
                         const MiGrid *grid, const MiPetModel *model, const MiTof *tof,
                         gsize n_lines, gboolean paired);

// NULL for NULL.
MiBuffer *mi_pet_upload(MiCompute *compute, const void *source, gsize count, gsize element_size);
