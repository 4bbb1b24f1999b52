// LMF singles, sorted into coincidences: a single pairs with the next one if that is close enough.
#include "io/file.h"
#include "io/neighbour.h"
#include "io/pet/gate.h"
#include "io/pet/lmf-header.h"

#include <math.h>
#include <string.h>

#define NO_EVENT ((guint64)1 << 63)

typedef struct {
  MiLmfHeader header;
  MiBlockMap map;
  MiGateRules rules;
  double window; // ps

  gboolean holding;
  guint64 clock; // of the single that is held
  guint32 detector;
  MiGateRow row; // with that single first
} Lmf;

static void free_lmf(gpointer data) {
  mi_block_map_clear(&((Lmf *)data)->map);
  g_free(data);
}

static inline guint64 number_at(const guint8 *record, MiLmfField field) {
  guint64 number = 0;
  for (guint i = 0; i < field.size; i++)
    number = number << 8 | record[field.offset + i];
  return number;
}

// Wide ids are 16-bit words, the lowest first.
static gboolean find_detector(guint32 *detector, const Lmf *lmf, const guint8 *record) {
  guint64 id = 0;
  for (guint i = 0; i < lmf->header.id.size; i += 2)
    id |= number_at(record, (MiLmfField){lmf->header.id.offset + i, 2}) << 8 * i;
  int ids[MI_N_LEVELS + 1];
  mi_lmf_split_id(ids, id, &lmf->header);
  return mi_block_map_find(&lmf->map, ids, ids[MI_N_LEVELS], detector);
}

static void add_single(MiPetFeed *feed, const guint8 *record, guint64 clock, guint32 detector) {
  Lmf *lmf = feed->state;
  const MiLmfHeader *header = &lmf->header;
  double *photon = lmf->row.photons[1];
  photon[MI_GATE_ENERGY] = (double)number_at(record, header->energy) * header->energy_step / 1000;
  photon[MI_GATE_RUN] = (double)number_at(record, header->run);
  photon[MI_GATE_EVENT] = (double)number_at(record, header->event);
  photon[MI_GATE_COMPTON_PHANTOM] = (double)number_at(record, header->phantom_compton);
  photon[MI_GATE_COMPTON_CRYSTAL] = (double)number_at(record, header->detector_compton);
  feed->n_refused++; // until it pairs
  if (!mi_gate_takes(&lmf->rules, photon))
    return;
  double earlier = (double)(gint64)(lmf->clock - clock) * header->clock_step;
  if (lmf->holding && fabs(earlier) <= lmf->window) {
    MiEvents *list = feed->batch;
    gsize event = list->count++;
    list->times[event] = (guint32)((double)lmf->clock * header->clock_step / 1e9);
    list->tof[event] = (float)earlier;
    if (list->pairs)
      memcpy(list->pairs + 2 * event, (guint32[]){lmf->detector, detector}, 2 * sizeof(guint32));
    if (list->labels)
      list->labels[event] = mi_gate_label(&lmf->rules, &lmf->row);
    feed->n_refused--;
    lmf->holding = FALSE;
    return;
  }
  memcpy(lmf->row.photons[0], photon, sizeof lmf->row.photons[0]);
  lmf->clock = clock;
  lmf->detector = detector;
  lmf->holding = TRUE;
}

static gboolean decode(MiPetFeed *feed, gsize first, gsize end, GError **error) {
  Lmf *lmf = feed->state;
  const MiLmfHeader *header = &lmf->header;
  const guint8 *records = (const guint8 *)g_bytes_get_data(feed->file, NULL) + header->size;
  for (gsize i = first; i < end; i++) {
    const guint8 *record = records + i * header->record_size;
    guint64 clock = number_at(record, (MiLmfField){0, 8});
    guint32 detector = 0;
    if (clock & NO_EVENT)
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("Record %zu of “%s” is no single. The file is damaged, or has count-rate "
                       "records, which cannot be read."),
                     i, feed->source.path);
    if (lmf->map.scanner && number_at(record, header->gantry) != number_at(records, header->gantry))
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("The gantry moves at record %zu of “%s”. Only a scanner at rest can be "
                       "read from LMF."),
                     i, feed->source.path);
    double time = (double)clock * header->clock_step / 1e9;
    if (time >= G_MAXUINT32 || (lmf->map.scanner && !find_detector(&detector, lmf, record))) {
      mi_feed_skip_damaged(feed, feed->source.path, _("record"), i);
      continue;
    }
    mi_feed_tick(feed, (guint32)time);
    add_single(feed, record, clock, detector);
  }
  return TRUE;
}

static gboolean run(MiPetFeed *feed, GError **error) {
  Lmf *lmf = feed->state;
  lmf->holding = FALSE;
  return mi_feed_records(
      feed, mi_feed_count_records(feed, lmf->header.size, lmf->header.record_size), decode, error);
}

// Either file of the two may be opened.
static char *sibling(const char *path, const char *ending) {
  g_autofree char *name =
      mi_path_has_suffix(path, ending) ? g_strdup(path) : mi_path_with_ending(path, ending);
  return mi_path_as_stored(name);
}

static gboolean map_ids(MiPetFeed *feed, const char *text_path, GError **error) {
  Lmf *lmf = feed->state;
  const MiPetSource *source = &feed->source;
  const MiBlocks *blocks = &lmf->header.blocks;
  if (!source->scanner && !blocks->radius)
    return source->counts_only ||
           mi_fail(error, MI_ERROR_MISSING,
                   _("“%s” needs the ring diameter and the pitches in “%s”, or its scanner "
                     "(“--scanner”)."),
                   source->path, text_path);
  if (!source->scanner &&
      !(feed->own_scanner = mi_blocks_scanner(blocks, _("LMF, from the header"), error)))
    return FALSE;
  feed->fields |= MI_EVENT_PAIR;
  return mi_block_map_init(&lmf->map, blocks, source->scanner ? source->scanner : feed->own_scanner,
                           FALSE, source->path, error);
}

gboolean mi_lmf_open(MiPetFeed *feed, GError **error) {
  const MiPetSource *source = &feed->source;
  Lmf *lmf = feed->state = g_new0(Lmf, 1);
  MiLmfHeader *header = &lmf->header;
  feed->free_state = free_lmf;
  feed->run = run;
  g_autofree char *path = sibling(source->path, ".ccs"), *text_path = sibling(source->path, ".cch");
  if (!(feed->file = mi_file_map(path, error)) ||
      !mi_lmf_parse_records(header, feed->file, path, error) ||
      !mi_lmf_parse_text(header, text_path, error))
    return FALSE;
  guint fields = MI_GATE_BIT(MI_GATE_TIME) |
                 (header->energy.size ? MI_GATE_BIT(MI_GATE_ENERGY) : 0) |
                 (header->event.size ? MI_GATE_BIT(MI_GATE_EVENT) : 0) |
                 (header->phantom_compton.size ? MI_GATE_BIT(MI_GATE_COMPTON_PHANTOM) : 0);
  feed->fields = mi_gate_event_fields(fields);
  lmf->window = 1000 * mi_settings_number(source->settings, &mi_setting_coincidence_window);
  return mi_gate_rules_init(&lmf->rules, source, fields, error) && map_ids(feed, text_path, error);
}

const MiFormat mi_format_lmf = {
    .name = "lmf",
    .title = N_("LMF singles"),
    .suffixes = ".ccs .cch",
    .holds = MI_HOLDS_PET_DATA,
    .describe = mi_pet_file_describe,
};
