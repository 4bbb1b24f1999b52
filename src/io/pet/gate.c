#include "io/pet/gate.h"

#include <math.h>

#define SAMPLED_ROWS 100000
#define POSITIONS (MI_GATE_BIT(MI_GATE_X) | MI_GATE_BIT(MI_GATE_Y) | MI_GATE_BIT(MI_GATE_Z))
#define IDS (MI_GATE_BIT(MI_GATE_SECTOR) | MI_GATE_BIT(MI_GATE_CRYSTAL))
#define ROWS_PER_BATCH (MI_BATCH_SIZE / 4)
// So many rows may name crystals that do not exist before the counts are doubted, not the rows.
#define TOLERATED_STRANGERS(rows) (16 + (rows) / 1000)

gboolean mi_gate_rules_init(MiGateRules *rules, const MiPetSource *source, guint fields,
                            GError **error) {
  *rules = (MiGateRules){{-INFINITY, INFINITY},
                         mi_settings_choice(source->settings, &mi_setting_scatter_kinds)};
  if (mi_settings_numbers(source->settings, &mi_setting_energy_window, rules->energies) &&
      !(fields & MI_GATE_BIT(MI_GATE_ENERGY)))
    return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” has no energies for “--energy-window”."),
                   source->path);
  return rules->energies[0] < rules->energies[1] ||
         mi_fail(error, MI_ERROR_SETTING, _("“--energy-window” must end above its start."));
}

MiEventFields mi_gate_event_fields(guint fields) {
  guint labels = MI_GATE_BIT(MI_GATE_EVENT) | MI_GATE_BIT(MI_GATE_COMPTON_PHANTOM);
  return (fields & MI_GATE_BIT(MI_GATE_TIME) ? MI_EVENT_TIME | MI_EVENT_TOF : 0) |
         ((fields & labels) == labels ? MI_EVENT_LABEL : 0);
}

MiEventLabel mi_gate_label(const MiGateRules *rules, const MiGateRow *row) {
  const double *one = row->photons[0], *other = row->photons[1];
  if (one[MI_GATE_EVENT] != other[MI_GATE_EVENT] || one[MI_GATE_RUN] != other[MI_GATE_RUN])
    return MI_LABEL_RANDOM;
  for (int end = 0; end < 2; end++) {
    const double *photon = row->photons[end];
    if (photon[MI_GATE_COMPTON_PHANTOM] > 0 ||
        (rules->scatter >= MI_SCATTER_PHANTOM && photon[MI_GATE_RAYLEIGH_PHANTOM] > 0) ||
        (rules->scatter >= MI_SCATTER_ANY &&
         (photon[MI_GATE_COMPTON_CRYSTAL] > 0 || photon[MI_GATE_RAYLEIGH_CRYSTAL] > 0)))
      return MI_LABEL_SCATTER;
  }
  return MI_LABEL_TRUE;
}

typedef struct {
  MiGateOpen *open;
  GPtrArray *files[2]; // of prompts and of delayeds
  gboolean inner_delayeds;
  guint needed; // of every table
  MiGateRules rules;
  MiBlockMap map;
  double gantry[2]; // its shift and angle
  guint64 rows, strangers;
} Gate;

static void free_gate(gpointer data) {
  Gate *gate = data;
  g_ptr_array_unref(gate->files[0]);
  g_ptr_array_unref(gate->files[1]);
  mi_block_map_clear(&gate->map);
  g_free(gate);
}

static void free_table(MiGateTable *table) {
  table->free(table);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiGateTable, free_table)

// GATE gives −1 for a level that the scanner does not have.
static gboolean read_ids(int ids[MI_N_LEVELS + 1], const double *photon) {
  gboolean sound = photon[MI_GATE_TIME] >= 0 && photon[MI_GATE_TIME] < G_MAXUINT32 / 1000.0;
  for (int level = 0; level <= MI_N_LEVELS; level++) {
    double id = photon[MI_GATE_SECTOR + level];
    sound &= id >= -1 && id <= MI_MAX_BLOCK_ID;
    ids[level] = sound && id > 0 ? (int)id : 0;
  }
  return sound;
}

static gboolean gantry_moved(const Gate *gate, const MiGateRow *row) {
  return row->photons[0][MI_GATE_GANTRY_SHIFT] != gate->gantry[0] ||
         row->photons[0][MI_GATE_GANTRY_ANGLE] != gate->gantry[1];
}

static MiGateStatus add_row(MiPetFeed *feed, MiEvents *list, const MiGateRow *row, GError **error) {
  Gate *gate = feed->state;
  gsize event = list->count;
  for (int end = 0; end < 2; end++) {
    const double *photon = row->photons[end];
    int ids[MI_N_LEVELS + 1];
    if (!read_ids(ids, photon))
      return MI_GATE_DAMAGED;
    for (int axis = 0; list->ends && axis < 3; axis++)
      list->ends[3 * (2 * event + end) + axis] = (float)photon[MI_GATE_X + axis];
    if (!list->pairs ||
        (!gantry_moved(gate, row) &&
         mi_block_map_find(&gate->map, ids, ids[MI_N_LEVELS], &list->pairs[2 * event + end])))
      continue;
    if (++gate->strangers <= TOLERATED_STRANGERS(gate->rows))
      return MI_GATE_DAMAGED;
    g_set_error(error, MI_ERROR, MI_ERROR_MISSING,
                gantry_moved(gate, row)
                    ? _("The gantry moves in “%s”, so its ids do not tell where a photon was. Use "
                        "the detected positions (“--gate-positions”).")
                    : _("“%s” names crystals that its blocks do not have. Give their numbers "
                        "(“--gate-sectors”, “--gate-modules”, “--gate-submodules”, "
                        "“--gate-crystals”)."),
                feed->source.path);
    return MI_GATE_FAILED;
  }
  const double *one = row->photons[0], *other = row->photons[1];
  if (list->times)
    mi_feed_tick(feed, list->times[event] = (guint32)(1000 * one[MI_GATE_TIME]));
  if (list->tof)
    list->tof[event] = (float)(1e12 * (one[MI_GATE_TIME] - other[MI_GATE_TIME]));
  if (list->labels)
    list->labels[event] = mi_gate_label(&gate->rules, row);
  if (mi_gate_takes(&gate->rules, one) && mi_gate_takes(&gate->rules, other))
    list->count++;
  else
    feed->n_refused++;
  return MI_GATE_SOUND;
}

// The table takes up the stretch of the progress from `start` on.
static gboolean run_table(MiPetFeed *feed, MiGateTable *table, const char *path, MiEvents *list,
                          double start, double stretch, GError **error) {
  Gate *gate = feed->state;
  if ((table->fields & gate->needed) != gate->needed)
    return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” lacks fields that “%s” has."), path,
                   feed->source.path);
  MiGateRow row = {0};
  for (MiGateStatus status = MI_GATE_SOUND; status != MI_GATE_END;) {
    status = table->next(table, &row, error);
    status = status == MI_GATE_SOUND ? add_row(feed, list, &row, error) : status;
    if (status == MI_GATE_FAILED)
      return FALSE;
    if (status == MI_GATE_DAMAGED)
      mi_feed_skip_damaged(feed, path, table->unit, table->number);
    if (++gate->rows % ROWS_PER_BATCH != 0 && status != MI_GATE_END)
      continue;
    if (table->mapped)
      mi_release_pages(table->mapped);
    if (!mi_feed_flush(feed, start + stretch * table->fraction, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean run(MiPetFeed *feed, GError **error) {
  Gate *gate = feed->state;
  gboolean wanted = feed->take == MI_TAKE_ALL || feed->take == MI_TAKE_DELAYEDS;
  const GPtrArray *lists[2] = {gate->files[0], gate->files[!gate->inner_delayeds]};
  guint total = lists[0]->len + (wanted ? lists[1]->len : 0);
  gate->rows = gate->strangers = 0;
  for (guint i = 0; i < total; i++) {
    gboolean delayed = i >= lists[0]->len;
    const char *path = g_ptr_array_index(lists[delayed], delayed ? i - lists[0]->len : i);
    GError *failure = NULL;
    g_autoptr(MiGateTable) table =
        gate->open(path, delayed && gate->inner_delayeds, feed->source.settings, NULL, &failure);
    if (failure) {
      g_propagate_error(error, failure);
      return FALSE;
    }
    if (table && !run_table(feed, table, path, delayed ? feed->batch->delayeds : feed->batch,
                            (double)i / total, 1.0 / total, error))
      return FALSE;
  }
  return TRUE;
}

// The first hits. `moving` tells whether the gantry moved during much of that time.
static GArray *sample_hits(Gate *gate, MiGateTable *table, gboolean *moving, GError **error) {
  g_autoptr(GArray) hits = g_array_new(FALSE, FALSE, sizeof(MiHit));
  MiGateRow row = {0};
  guint moved = 0;
  for (guint i = 0; i < SAMPLED_ROWS; i++) {
    MiGateStatus status = table->next(table, &row, error);
    if (status == MI_GATE_FAILED)
      return NULL;
    if (status == MI_GATE_END)
      break;
    if (table->mapped && i % (ROWS_PER_BATCH / 2) == 0)
      mi_release_pages(table->mapped);
    for (int k = 0; status == MI_GATE_SOUND && hits->len == 0 && k < 2; k++)
      gate->gantry[k] = row.photons[0][MI_GATE_GANTRY_SHIFT + k];
    moved += status == MI_GATE_SOUND && gantry_moved(gate, &row);
    for (int end = 0, ids[MI_N_LEVELS + 1]; status == MI_GATE_SOUND && end < 2; end++) {
      const double *at = row.photons[end] + MI_GATE_X;
      if (read_ids(ids, row.photons[end]))
        g_array_append_vals(
            hits,
            &(MiHit){{ids[0], ids[1], ids[2], ids[3]}, {(float)at[0], (float)at[1], (float)at[2]}},
            1);
    }
  }
  *moving = moved > TOLERATED_STRANGERS(hits->len / 2);
  return g_steal_pointer(&hits);
}

static gboolean choose_detectors(MiPetFeed *feed, MiGateTable *table, GError **error) {
  Gate *gate = feed->state;
  const MiPetSource *source = &feed->source;
  gboolean free_ends =
      mi_settings_switch(source->settings, &mi_setting_gate_positions) || !(table->fields & IDS);
  g_autoptr(GArray) hits = free_ends ? NULL : sample_hits(gate, table, &free_ends, error);
  if (!hits && !free_ends)
    return FALSE;
  if (!free_ends) {
    gate->needed |= table->fields & IDS;
    g_autoptr(GError) failure = NULL;
    if (mi_gate_map_ids(&gate->map, feed, hits, (table->fields & POSITIONS) == POSITIONS, &failure))
      feed->fields |= MI_EVENT_PAIR;
    else if (source->counts_only)
      mi_task_note(source->task, "%s", failure->message);
    else
      g_propagate_error(error, g_steal_pointer(&failure));
    return feed->fields & MI_EVENT_PAIR || source->counts_only;
  }
  if ((table->fields & POSITIONS) != POSITIONS)
    return source->counts_only ||
           mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” has no detected positions, and no ids that would place its photons."),
                   source->path);
  if (hits)
    mi_task_note(source->task, _("The gantry moves, so the detected positions are used."));
  gate->needed |= POSITIONS;
  feed->fields |= MI_EVENT_ENDS;
  return TRUE;
}

gboolean mi_gate_open(MiPetFeed *feed, MiGateOpen *open, GError **error) {
  const MiPetSource *source = &feed->source;
  Gate *gate = feed->state = g_new(Gate, 1);
  *gate = (Gate){open, {mi_gate_files(source->path, FALSE), mi_gate_files(source->path, TRUE)}};
  feed->free_state = free_gate;
  feed->run = run;
  g_autoptr(MiGateTable) table = open(source->path, FALSE, source->settings, source->task, error);
  if (!table || !mi_gate_rules_init(&gate->rules, source, table->fields, error))
    return FALSE;
  GError *failure = NULL;
  g_autoptr(MiGateTable) inner = open(source->path, TRUE, source->settings, source->task, &failure);
  if (failure) {
    g_propagate_error(error, failure);
    return FALSE;
  }
  gate->inner_delayeds = inner != NULL;
  feed->stream.has_delayeds = inner || gate->files[1]->len > 0;
  if (gate->files[0]->len > 1)
    mi_task_note(source->task, _("The run continues up to “%s”, and all its %u files are read."),
                 (const char *)g_ptr_array_index(gate->files[0], gate->files[0]->len - 1),
                 gate->files[0]->len);
  if (!inner && gate->files[1]->len > 0)
    mi_task_note(source->task, _("The delayeds are taken from “%s”."),
                 (const char *)g_ptr_array_index(gate->files[1], 0));
  feed->fields = mi_gate_event_fields(table->fields);
  gate->needed = table->fields & MI_GATE_BIT(MI_GATE_TIME);
  return choose_detectors(feed, table, error);
}
