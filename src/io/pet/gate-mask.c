#include "io/pet/gate-mask.h"

#include <string.h>

#define N_ENTRIES 18
#define ALL_ENTRIES ((1U << N_ENTRIES) - 1)
#define TIME_ENTRY 6
#define VOLUME_ENTRY 11
#define SOURCE_XYZ (7U << 3)
#define DETECTED_XYZ (7U << 8)
#define UNUSED (-1)
// The volume ids of a cylindricalPET system, and of an ecat system.
#define CYLINDRICAL_IDS 6
#define ECAT_IDS 3

static const char entry_looks[] = "iiiffftffffiiiiiff";

// The source and its position are left out, and the volume ids have a function of their own.
static int entry_field(int entry) {
  return entry > VOLUME_ENTRY     ? MI_GATE_COMPTON_PHANTOM + entry - (VOLUME_ENTRY + 1)
         : entry >= TIME_ENTRY    ? MI_GATE_TIME + entry - TIME_ENTRY
         : entry <= MI_GATE_EVENT ? entry
                                  : UNUSED;
}

// The first id is that of the whole system.
static int volume_field(int id, int n_ids) {
  return id == 0                        ? UNUSED
         : n_ids == ECAT_IDS && id == 2 ? MI_GATE_CRYSTAL
                                        : MI_GATE_SECTOR + id - 1;
}

static MiGateColumns lay_out(const guint masks[2], int n_ids, MiGateLooks *looks) {
  MiGateColumns columns = {0};
  *looks = (MiGateLooks){0};
  for (int photon = 0; photon < 2; photon++)
    for (int entry = 0; entry < N_ENTRIES; entry++)
      for (int k = 0; masks[photon] >> entry & 1 && k < (entry == VOLUME_ENTRY ? n_ids : 1); k++) {
        int field = entry == VOLUME_ENTRY ? volume_field(k, n_ids) : entry_field(entry);
        looks->looks[columns.count] = entry_looks[entry];
        columns.targets[columns.count++] = field < 0 ? UNUSED : photon * MI_GATE_N_FIELDS + field;
      }
  return columns;
}

// Drops what only one photon has.
static void settle_fields(MiGateColumns *columns) {
  guint fields[2] = {0};
  for (guint i = 0; i < columns->count; i++)
    if (columns->targets[i] >= 0)
      fields[columns->targets[i] / MI_GATE_N_FIELDS] |=
          MI_GATE_BIT(columns->targets[i] % MI_GATE_N_FIELDS);
  columns->fields = fields[0] & fields[1];
  for (guint i = 0; i < columns->count; i++)
    if (columns->targets[i] >= 0 &&
        !(columns->fields & MI_GATE_BIT(columns->targets[i] % MI_GATE_N_FIELDS)))
      columns->targets[i] = UNUSED;
}

static gboolean try_masks(MiGateColumns *columns, const guint masks[2], gsize count) {
  for (int n_ids = CYLINDRICAL_IDS; n_ids > 0; n_ids -= CYLINDRICAL_IDS - ECAT_IDS) {
    *columns = lay_out(masks, n_ids, &(MiGateLooks){0});
    if (columns->count == count) {
      settle_fields(columns);
      return TRUE;
    }
  }
  return FALSE;
}

// Entries that are not given stay on. GATE 9 applies the first 18 to both photons.
static gboolean apply_mask(MiGateColumns *columns, const char *mask, gsize count, const char *path,
                           GError **error) {
  guint masks[2] = {ALL_ENTRIES, ALL_ENTRIES}, entry = 0;
  for (const char *next = mask; *next; next++) {
    if (!strchr("01 \t,[]", *next) || (g_ascii_isdigit(*next) && entry == 2 * N_ENTRIES))
      return mi_fail(error, MI_ERROR_SETTING,
                     _("“--gate-mask” must be up to 36 zeros and ones, not “%s”."), mask);
    if (*next == '0')
      masks[entry / N_ENTRIES] &= ~(1U << entry % N_ENTRIES);
    entry += g_ascii_isdigit(*next);
  }
  const guint doubled[2] = {masks[0], masks[0]};
  return (entry > N_ENTRIES && try_masks(columns, masks, count)) ||
         try_masks(columns, doubled, count) ||
         mi_fail(error, MI_ERROR_MISMATCH, _("“%s” has %zu columns, but “--gate-mask” gives %u."),
                 path, count, lay_out(doubled, CYLINDRICAL_IDS, &(MiGateLooks){0}).count);
}

static gboolean keeps_triples(guint mask) {
  return (!(mask & SOURCE_XYZ) || (mask & SOURCE_XYZ) == SOURCE_XYZ) &&
         (!(mask & DETECTED_XYZ) || (mask & DETECTED_XYZ) == DETECTED_XYZ);
}

// Considers the masks with so many volume ids, which may be 0.
static gboolean agree_on_columns(MiGateColumns *columns, const MiGateLooks *looks, int n_ids) {
  gboolean found = FALSE;
  int entries = (int)strlen(looks->looks) / 2 - MAX(n_ids - 1, 0);
  for (guint mask = 0; mask <= ALL_ENTRIES; mask++) {
    if (!keeps_triples(mask) || __builtin_popcount(mask) != entries ||
        (mask >> VOLUME_ENTRY & 1) != (n_ids > 0))
      continue;
    MiGateLooks expected;
    MiGateColumns candidate = lay_out((guint[]){mask, mask}, n_ids, &expected);
    if (!g_str_equal(expected.looks, looks->looks))
      continue;
    for (guint i = 0; found && i < candidate.count; i++)
      candidate.targets[i] =
          candidate.targets[i] == columns->targets[i] ? candidate.targets[i] : UNUSED;
    *columns = candidate;
    found = TRUE;
  }
  settle_fields(columns);
  return found;
}

gboolean mi_gate_find_columns(MiGateColumns *columns, const MiGateLooks *looks, const char *mask,
                              const char *path, const MiTask *task, GError **error) {
  gsize count = strlen(looks->looks);
  if (mask)
    return apply_mask(columns, mask, count, path, error);
  // As many columns as a whole ecat line can also be a cylindrical one with three left out.
  MiGateColumns whole;
  gboolean complete = try_masks(&whole, (guint[]){ALL_ENTRIES, ALL_ENTRIES}, count);
  *columns = (MiGateColumns){0};
  MiGateLooks ecat;
  lay_out((guint[]){ALL_ENTRIES, ALL_ENTRIES}, ECAT_IDS, &ecat);
  if (complete && (count > strlen(ecat.looks) || g_str_equal(ecat.looks, looks->looks))) {
    *columns = whole;
    return TRUE;
  }
  if (!agree_on_columns(columns, looks, CYLINDRICAL_IDS))
    agree_on_columns(columns, looks, 0);
  if (!(columns->fields & (MI_GATE_BIT(MI_GATE_CRYSTAL) | MI_GATE_BIT(MI_GATE_X))))
    return mi_fail(error, MI_ERROR_MISSING,
                   _("“%s” has %zu columns, and does not tell which of GATE’s 46 they are. Give "
                     "the mask of the simulation (“--gate-mask”)."),
                   path, count);
  mi_task_note(task,
               _("The %zu columns of “%s” are told by their looks, and those in doubt are left "
                 "out. “--gate-mask” names them all."),
               count, path);
  return TRUE;
}
