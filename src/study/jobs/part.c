#include "study/jobs/part.h"

#include "base/digest.h"
#include "study/jobs/slabs.h"

#include <math.h>
#include <string.h>

#define MAX_PARTS MI_GRID_MAX_SIZE

gboolean mi_part_parse(MiPart *part, const char *text, GError **error) {
  g_auto(GStrv) words = g_strsplit(text, "/", -1);
  guint64 number = 0, count = 0;
  if (g_strv_length(words) != 2 ||
      !g_ascii_string_to_unsigned(g_strstrip(words[1]), 10, 1, MAX_PARTS, &count, NULL) ||
      !g_ascii_string_to_unsigned(g_strstrip(words[0]), 10, 1, count, &number, NULL))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("--part must be I/N with I from 1 to N, such as 2/8, not “%s”."), text);
  *part = (MiPart){(int)number, (int)count};
  return TRUE;
}

static gboolean plan_frames(MiPart *part, int n_frames, GError **error) {
  if (part->count > n_frames)
    return mi_fail(error, MI_ERROR_SETTING,
                   ngettext("%d time frame cannot make %d parts (--part).",
                            "%d time frames cannot make %d parts (--part).", n_frames),
                   n_frames, part->count);
  part->of_frames = TRUE;
  part->total = n_frames;
  part->first = (part->number - 1) * n_frames / part->count;
  part->length = part->number * n_frames / part->count - part->first;
  return TRUE;
}

gboolean mi_part_plan(MiPart *part, const MiScan *scan, GError **error) {
  if (scan->frames)
    return plan_frames(part, (int)scan->frames->len, error);
  part->length = part->total = scan->grid.size[MI_Z];
  if (part->count == 1)
    return TRUE;
  if (!mi_ct_scan_from(scan))
    return mi_fail(error, MI_ERROR_SETTING,
                   _("One PET volume cannot be divided (--part), since its lines cross the slices. "
                     "Time frames can (--frames, --frame-length)."));
  return mi_slab_plan(part, mi_ct_scan_from(scan), error);
}

MiImage *mi_image_cut_slab(const MiImage *image, const MiGrid *slab, GError **error) {
  MiImage *cut = mi_image_new(slab, error);
  if (!cut)
    return NULL;
  int first = (int)lround(mi_grid_index(&image->grid, MI_Z, mi_grid_position(slab, MI_Z, 0)));
  memcpy(cut->values, image->values + mi_grid_offset(&image->grid, 0, 0, first),
         mi_grid_count(slab) * sizeof(float));
  cut->unit = g_strdup(image->unit);
  return cut;
}

#define LABEL_LAYOUT(number, object) \
  "{si si sb si si si s[iii] s[" number number number "] s[" number number number "] s" object \
  " ss}"

json_t *mi_part_label_to_json(const MiPartLabel *label) {
  const MiPart *part = &label->part;
  const MiGrid *grid = &label->grid;
  return json_pack(LABEL_LAYOUT("f", "O"), "number", part->number, "count", part->count,
                   "of_frames", part->of_frames, "first", part->first, "length", part->length,
                   "total", part->total, "size", grid->size[0], grid->size[1], grid->size[2],
                   "voxel", grid->voxel[0], grid->voxel[1], grid->voxel[2], "centre",
                   grid->centre[0], grid->centre[1], grid->centre[2], "study", label->identity,
                   "digest", label->digest);
}

gboolean mi_part_label_from_record(MiPartLabel *label, const json_t *record) {
  MiPart *part = &label->part;
  MiGrid *grid = &label->grid;
  const json_t *facts = json_object_get(json_object_get(record, "result"), "facts");
  return json_unpack(json_object_get(facts, "part"), LABEL_LAYOUT("F", "o"), "number",
                     &part->number, "count", &part->count, "of_frames", &part->of_frames, "first",
                     &part->first, "length", &part->length, "total", &part->total, "size",
                     &grid->size[0], &grid->size[1], &grid->size[2], "voxel", &grid->voxel[0],
                     &grid->voxel[1], &grid->voxel[2], "centre", &grid->centre[0], &grid->centre[1],
                     &grid->centre[2], "study", &label->identity, "digest", &label->digest) == 0 &&
         mi_grid_check(grid, NULL) && part->number >= 1 && part->number <= part->count &&
         part->count <= MAX_PARTS && part->first >= 0 && part->length > 0 &&
         (gint64)part->first + part->length <= part->total &&
         (part->of_frames || part->total == grid->size[MI_Z]);
}

char *mi_part_digest(const GArray *images) {
  g_autoptr(MiDigest) digest = mi_digest_new();
  for (guint i = 0; i < images->len; i++) {
    const MiImage *image = mi_dynamic_at(images, i)->image;
    MI_DIGEST_ARRAY(digest, image->values, mi_grid_count(&image->grid));
  }
  return g_strdup(mi_digest_finish(digest));
}
