#include "io/pet/psf-file.h"

#include "base/grid.h"
#include "io/pet/probe-table.h"

#include <math.h>

#define HEAD_ROWS 3

static gboolean is_zero_from(const MiTable *table, guint row, guint first) {
  for (guint i = first; i < mi_table_row(table, row)->length; i++)
    if (mi_table_numbers(table, row)[i] != 0)
      return FALSE;
  return TRUE;
}

// Three numbers above 0, which may be padded with zeros.
static gboolean is_triple(const MiTable *table, guint row) {
  const double *numbers = mi_table_numbers(table, row);
  return mi_table_row(table, row)->length >= 3 && numbers[0] > 0 && numbers[1] > 0 &&
         numbers[2] > 0 && is_zero_from(table, row, 3);
}

static gboolean is_kernel_length(const MiTable *table, int axis) {
  double length = mi_table_numbers(table, HEAD_ROWS)[axis];
  return fmod(length, 2) == 1 && length <= mi_table_row(table, axis)->length;
}

// The number of nodes along an axis, from its range and step.
static double count_nodes(const MiTable *table, int axis) {
  return floor(mi_table_numbers(table, 0)[axis] / mi_table_numbers(table, 1)[axis] + 1e-6) + 1;
}

static gboolean has_field_head(const MiTable *table) {
  return table->rows->len > HEAD_ROWS && mi_table_row(table, 0)->length >= 3 &&
         is_zero_from(table, 0, 3) && is_triple(table, 1) && is_triple(table, 2);
}

static gboolean has_kernels(const MiTable *table) {
  return table->rows->len == HEAD_ROWS + 1 && is_triple(table, HEAD_ROWS) &&
         is_kernel_length(table, MI_X) && is_kernel_length(table, MI_Y) &&
         is_kernel_length(table, MI_Z);
}

static double count_all_nodes(const MiTable *table) {
  return count_nodes(table, MI_X) * count_nodes(table, MI_Y) * count_nodes(table, MI_Z);
}

static gboolean parse_kernels(MiPsfKernels *kernels, const MiTable *table, const char *path,
                              GError **error) {
  for (int axis = 0; axis < 3; axis++) {
    kernels->length[axis] = (int)mi_table_numbers(table, HEAD_ROWS)[axis];
    kernels->taps[axis] = g_new(float, kernels->length[axis]);
    double sum = 0;
    for (int tap = 0; tap < kernels->length[axis]; tap++)
      sum += kernels->taps[axis][tap] = (float)mi_table_numbers(table, axis)[tap];
    if (!(sum > 0 && isfinite(sum)))
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s”, line %u: the kernel adds up to %g, and must add up to more than 0."),
                     path, mi_table_row(table, axis)->line, sum);
  }
  return TRUE;
}

static gboolean parse_node(MiPsfNode *node, const MiTable *table, guint row) {
  const double *numbers = mi_table_numbers(table, row);
  gboolean single = is_triple(table, row);
  if (!single && mi_table_row(table, row)->length != 7)
    return FALSE;
  node->second_weight = single ? 0 : (float)numbers[6];
  gboolean sound = node->second_weight >= 0 && node->second_weight <= 1;
  for (int axis = 0; axis < 3; axis++) {
    node->sigma[axis] = (float)numbers[axis];
    node->second_sigma[axis] = (float)numbers[single ? axis : 3 + axis];
    sound &= node->sigma[axis] > 0 && node->second_sigma[axis] > 0 &&
             isfinite(node->sigma[axis] + node->second_sigma[axis]);
  }
  return sound;
}

static gboolean parse_field(MiPsfField *field, const MiTable *table, const char *path,
                            GError **error) {
  double x = count_nodes(table, MI_X), y = count_nodes(table, MI_Y), z = count_nodes(table, MI_Z);
  guint count = table->rows->len - HEAD_ROWS;
  if (x < 1 || y < 1 || x * y * z != count)
    return mi_fail(
        error, MI_ERROR_FORMAT,
        _("“%s”: the ranges and steps of its first two rows make %g × %g × %g nodes, but "
          "%u rows of sigmas follow."),
        path, x, y, z, count);
  for (int axis = 0; axis < 3; axis++) {
    field->size[axis] = (int)count_nodes(table, axis);
    field->step[axis] = mi_table_numbers(table, 1)[axis];
    field->cut[axis] = mi_table_numbers(table, 2)[axis];
  }
  field->nodes = g_new(MiPsfNode, count);
  for (guint node = 0; node < count; node++)
    if (!parse_node(field->nodes + node, table, HEAD_ROWS + node))
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("“%s”, line %u: a node needs three sigmas above 0, or six and a weight from "
                       "0 to 1."),
                     path, mi_table_row(table, HEAD_ROWS + node)->line);
  return TRUE;
}

MiPsf *mi_psf_read(const char *path, GError **error) {
  g_autoptr(MiTable) table = mi_table_read(path, error);
  if (!table)
    return NULL;
  // Four rows that are not one node were meant as kernels.
  gboolean field =
      has_field_head(table) && (table->rows->len > HEAD_ROWS + 1 || count_all_nodes(table) == 1);
  if (!field && !has_kernels(table))
    return mi_fail_null(
        error, MI_ERROR_FORMAT,
        _("“%s” is no image-space point spread function. A uniform one has four "
          "rows: the kernels along x, y and z, then their three lengths, which are "
          "odd. A variant one has rows of ranges, steps and cut-offs, then a row of "
          "sigmas for each node."),
        path);
  g_autoptr(MiPsf) psf = mi_psf_new();
  gboolean parsed = has_kernels(table) ? parse_kernels(&psf->kernels, table, path, error)
                                       : parse_field(&psf->field, table, path, error);
  return parsed ? g_steal_pointer(&psf) : NULL;
}

static gboolean recognise(const MiProbe *probe) {
  g_autoptr(MiTable) table = mi_probe_table(probe);
  if (!table || !has_field_head(table))
    return table && has_kernels(table);
  double missing = count_all_nodes(table) + HEAD_ROWS - table->rows->len;
  return has_kernels(table) || (probe->size > probe->head_length ? missing >= 0 : missing == 0);
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  g_autoptr(MiPsf) psf = mi_psf_read(path, error);
  if (!psf)
    return FALSE;
  gboolean variant = psf->field.nodes != NULL;
  const int *size = variant ? psf->field.size : psf->kernels.length;
  mi_facts_say(facts, _("Kind"),
               variant ? _("Spatially variant, %d × %d × %d nodes")
                       : _("Uniform, %d × %d × %d taps"),
               size[MI_X], size[MI_Y], size[MI_Z]);
  mi_facts_put(facts, "variant", json_boolean(variant));
  mi_facts_put(facts, "size", json_pack("[iii]", size[MI_X], size[MI_Y], size[MI_Z]));
  return TRUE;
}

const MiFormat mi_format_psf = {
    .name = "psf",
    .title = N_("YRT-PET point spread function (CSV)"),
    .suffixes = ".csv",
    .holds = MI_HOLDS_PSF,
    .recognise = recognise,
    .describe = describe,
};
