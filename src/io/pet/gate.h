// GATE's coincidences, whichever container holds them.
#pragma once

#include "io/pet/blocks.h"
#include "io/pet/feed.h"

// In the order of the columns of its ASCII files.
typedef enum {
  MI_GATE_RUN,
  MI_GATE_EVENT,
  MI_GATE_TIME,   // s
  MI_GATE_ENERGY, // MeV
  MI_GATE_X,
  MI_GATE_Y,
  MI_GATE_Z,
  MI_GATE_SECTOR, // and the other levels of blocks.h
  MI_GATE_MODULE,
  MI_GATE_SUBMODULE,
  MI_GATE_CRYSTAL,
  MI_GATE_LAYER,
  MI_GATE_COMPTON_PHANTOM,
  MI_GATE_COMPTON_CRYSTAL,
  MI_GATE_RAYLEIGH_PHANTOM,
  MI_GATE_RAYLEIGH_CRYSTAL,
  MI_GATE_GANTRY_SHIFT,
  MI_GATE_GANTRY_ANGLE,
  MI_GATE_N_FIELDS,
} MiGateField;

#define MI_GATE_BIT(field) (1U << (field))

// Absent fields are left as they are.
typedef struct {
  double photons[2][MI_GATE_N_FIELDS];
} MiGateRow;

typedef enum {
  MI_GATE_SOUND, // all its numbers are finite
  MI_GATE_DAMAGED,
  MI_GATE_END,
  MI_GATE_FAILED,
} MiGateStatus;

// One table of coincidences. A container puts this at the start of its own state.
typedef struct MiGateTable MiGateTable;
struct MiGateTable {
  guint fields;     // the MI_GATE_BIT() of those present
  const char *unit; // what `number` counts, translated
  guint64 number;   // of the row last read
  double fraction;  // of the rows read
  GBytes *mapped;   // the file, or NULL; borrowed
  MiGateStatus (*next)(MiGateTable *table, MiGateRow *row, GError **error);
  void (*free)(MiGateTable *table);
};

// With `inner_delayeds`, the table of delayeds that a file may hold beside its main one: NULL
// without an error where there is none. Notes go to `task`.
typedef MiGateTable *MiGateOpen(const char *path, gboolean inner_delayeds,
                                const MiSettings *settings, const MiTask *task, GError **error);

gboolean mi_gate_open(MiPetFeed *feed, MiGateOpen *open, GError **error);

// From the settings and a `sample` of MiHit. Sets the feed's own scanner where none is given.
gboolean mi_gate_map_ids(MiBlockMap *map, MiPetFeed *feed, const GArray *sample, gboolean positions,
                         GError **error);

// What photons are taken, and what is called scatter; LMF shares these.
typedef struct {
  double energies[2]; // keV
  MiScatterKinds scatter;
} MiGateRules;

gboolean mi_gate_rules_init(MiGateRules *rules, const MiPetSource *source, guint fields,
                            GError **error);
// Times, TOF and labels, as far as a row with `fields` gives them.
MiEventFields mi_gate_event_fields(guint fields);
MiEventLabel mi_gate_label(const MiGateRules *rules, const MiGateRow *row);

static inline gboolean mi_gate_takes(const MiGateRules *rules, const double *photon) {
  double energy = 1000 * photon[MI_GATE_ENERGY];
  return energy >= rules->energies[0] && energy <= rules->energies[1];
}

// The files of a run that starts with `path`, in order: NAME.dat, NAME_1.dat and so on. With
// `delayeds`, those with “delay” in place of “Coincidences”. Empty files are left out.
GPtrArray *mi_gate_files(const char *path, gboolean delayeds);
