// Settles which detectors GATE's ids stand for.
#include "io/pet/gate.h"

static MiBlocks stated_blocks(const MiSettings *settings) {
  static const MiSetting *const levels[] = {&mi_setting_gate_sectors, &mi_setting_gate_modules,
                                            &mi_setting_gate_submodules, &mi_setting_gate_crystals};
  MiBlocks blocks = {0};
  for (int level = 0; level < MI_N_LEVELS; level++) {
    double counts[2] = {0};
    mi_settings_numbers(settings, levels[level], counts);
    blocks.counts[level][MI_ACROSS] = (int)counts[MI_ACROSS];
    blocks.counts[level][MI_ALONG] = (int)counts[MI_ALONG];
  }
  return blocks;
}

static void note_blocks(const MiBlocks *blocks, gboolean placed, const MiTask *task) {
  const int(*n)[2] = blocks->counts;
  mi_task_note(task,
               placed
                   ? _("The detected positions show %d × %d sectors of %d × %d modules, %d × %d "
                       "submodules and %d × %d crystals (across × along the axis).")
                   : _("The ids are taken as %d × %d sectors (“--gate-sectors”) of %d × %d "
                       "modules (“--gate-modules”), %d × %d submodules (“--gate-submodules”) and "
                       "%d × %d crystals (“--gate-crystals”), across × along the axis."),
               n[0][0], n[0][1], n[1][0], n[1][1], n[2][0], n[2][1], n[3][0], n[3][1]);
}

gboolean mi_gate_map_ids(MiBlockMap *map, MiPetFeed *feed, const GArray *sample, gboolean positions,
                         GError **error) {
  const MiPetSource *source = &feed->source;
  const MiHit *hits = (const MiHit *)sample->data;
  g_auto(MiBlocks) blocks = stated_blocks(source->settings);
  gboolean placed = positions && mi_blocks_fit_positions(&blocks, hits, sample->len);
  if (!placed) {
    mi_blocks_clear(&blocks);
    blocks = stated_blocks(source->settings);
  }
  if (!placed && !source->scanner)
    return mi_fail(
        error, MI_ERROR_MISSING,
        positions ? _("The detected positions in “%s” show no regular blocks. Give the scanner "
                      "(“--scanner”), or use them as they are (“--gate-positions”).")
                  : _("“%s” has no detected positions to tell where its crystals are. Give "
                      "the scanner (“--scanner”)."),
        source->path);
  if (!placed && !mi_blocks_fit_scanner(&blocks, hits, sample->len, source->scanner))
    return mi_fail(
        error, MI_ERROR_MISSING,
        _("“%s” does not tell how its ids fill the scanner “%s”. Give the numbers across "
          "and along the axis (“--gate-sectors”, “--gate-modules”, “--gate-submodules”, "
          "“--gate-crystals”)."),
        source->path, source->scanner->name);
  if (source->scanner)
    mi_blocks_add_unseen_rings(&blocks, source->scanner);
  else if (!(feed->own_scanner = mi_blocks_scanner(&blocks, _("GATE, from the hits"), error)))
    return FALSE;
  note_blocks(&blocks, placed, source->task);
  gboolean turned = mi_settings_lookup(source->settings, mi_setting_crystal_rotation.key) ||
                    mi_settings_switch(source->settings, &mi_setting_mirror_crystals);
  return mi_block_map_init(map, &blocks, source->scanner ? source->scanner : feed->own_scanner,
                           placed && !(turned && source->scanner), source->path, error);
}
