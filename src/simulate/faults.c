#include "simulate/faults.h"

#include "simulate/items.h"

#include <math.h>

#define MAX_EFFICIENCY 1000

const MiSetting mi_setting_faults = {
    .key = "faults",
    .label = N_("Detector faults"),
    .help = N_("Each is a block or a crystal with its number and efficiency, or two blocks to "
               "swap, as in “block 3,0; crystal 77,2.5; swap 8,9”"),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

enum {
  BLOCK,
  CRYSTAL,
  SWAP,
};

static const MiChoice kinds[] = {
    [BLOCK] = {"block"}, [CRYSTAL] = {"crystal"}, [SWAP] = {"swap"}, {NULL}};

static int blocks_around(const MiScanner *scanner) {
  return scanner->layout.per_ring / scanner->block_positions;
}

// Blocks are numbered round the ring, and then along the axis.
static MiBlock block_at(const MiScanner *scanner, double number) {
  int around = blocks_around(scanner), rings = scanner->block_rings;
  return (MiBlock){(int)number % around, (int)number / around * rings, rings};
}

static gboolean check_number(double number, guint count, GError **error) {
  return (number >= 0 && number < count && number == floor(number)) ||
         mi_fail(error, MI_ERROR_SETTING,
                 _("A fault (--faults) names number %g, but this scanner's run from 0 to %u."),
                 number, count - 1);
}

static gboolean apply(MiDamage *damage, const MiItem *fault, GError **error) {
  const MiScanner *scanner = damage->scanner;
  guint n_blocks = blocks_around(scanner) * (scanner->layout.rings / scanner->block_rings);
  double number = fault->numbers[0], second = fault->numbers[1];
  if (!check_number(number, fault->kind == CRYSTAL ? scanner->n_detectors : n_blocks, error) ||
      (fault->kind == SWAP && !check_number(second, n_blocks, error)))
    return FALSE;
  if (fault->kind == SWAP)
    mi_damage_swap_blocks(damage, block_at(scanner, number), block_at(scanner, second));
  else if (second < 0 || second > MAX_EFFICIENCY)
    return mi_fail(error, MI_ERROR_SETTING,
                   _("The efficiency of a fault (--faults) must be from 0 to %d, not %g."),
                   MAX_EFFICIENCY, second);
  else if (fault->kind == BLOCK)
    mi_damage_scale_block(damage, block_at(scanner, number), (float)second);
  else
    damage->efficiency[(guint32)number] *= (float)second;
  return TRUE;
}

MiDamage *mi_faults_parse(const char *text, const MiScanner *scanner, GError **error) {
  g_autoptr(GArray) faults = mi_items_parse(text, kinds, 2, &mi_setting_faults, error);
  if (!faults)
    return NULL;
  g_autoptr(MiDamage) damage = mi_damage_new(scanner);
  for (guint i = 0; i < faults->len; i++)
    if (!apply(damage, &g_array_index(faults, MiItem, i), error))
      return NULL;
  return g_steal_pointer(&damage);
}
