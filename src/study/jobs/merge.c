#include "study/jobs/merge.h"

#include "io/record.h"
#include "io/study-file.h"
#include "study/jobs/identity.h"
#include "study/jobs/part.h"

#include <string.h>

#define MOST_NAMED 12

typedef struct {
  const char *path;
  json_t *record;
  MiPartLabel label;
} Piece;

static void clear_piece(gpointer piece) {
  json_decref(((Piece *)piece)->record);
}

static const Piece *piece_at(const GArray *pieces, guint index) {
  return &g_array_index(pieces, Piece, index);
}

// A pattern such as "part*" brings the records along.
static gboolean is_record_of_another(const char *path, GPtrArray *paths) {
  if (!g_str_has_suffix(path, ".json"))
    return FALSE;
  g_autofree char *image = g_strndup(path, strlen(path) - strlen(".json"));
  return g_ptr_array_find_with_equal_func(paths, image, g_str_equal, NULL);
}

static gboolean read_label(Piece *piece, GError **error) {
  if (!mi_format_recognise(piece->path, NULL, error))
    return FALSE;
  g_autofree char *path = mi_record_path(piece->path);
  if (!g_file_test(path, G_FILE_TEST_EXISTS))
    return mi_fail(
        error, MI_ERROR_FORMAT,
        _("“%s” cannot be merged without its record “%s”, which --part writes beside it."),
        piece->path, path);
  if (!(piece->record = mi_json_read(path, error)))
    return FALSE;
  return mi_part_label_from_record(&piece->label, piece->record) ||
         mi_fail(error, MI_ERROR_MISMATCH, _("“%s” was not made with --part, says its record."),
                 piece->path);
}

static gboolean check_kinship(const Piece *piece, const Piece *first, GError **error) {
  const MiPart *part = &piece->label.part, *model = &first->label.part;
  g_autofree char *difference =
      mi_identity_compare(piece->label.identity, first->label.identity, NULL);
  if (difference || part->of_frames != model->of_frames || part->total != model->total ||
      !mi_grid_equal(&piece->label.grid, &first->label.grid))
    return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” is part of another study than “%s”. %s"),
                   piece->path, first->path, difference ? difference : _("Its size differs."));
  return part->count == model->count ||
         mi_fail(error, MI_ERROR_MISMATCH, _("“%s” is one of %d parts, but “%s” is one of %d."),
                 piece->path, part->count, first->path, model->count);
}

static int compare_numbers(gconstpointer a, gconstpointer b) {
  return ((const Piece *)a)->label.part.number - ((const Piece *)b)->label.part.number;
}

// `pieces` are sorted, and none is doubled.
static gboolean check_none_missing(const GArray *pieces, GError **error) {
  int count = piece_at(pieces, 0)->label.part.count, n_missing = 0;
  g_autoptr(GString) missing = g_string_new("");
  guint next = 0;
  for (int number = 1; number <= count; number++)
    if (next < pieces->len && piece_at(pieces, next)->label.part.number == number)
      next++;
    else if (++n_missing <= MOST_NAMED)
      g_string_append_printf(missing, n_missing > 1 ? ", %d" : "%d", number);
  g_string_append(missing, n_missing > MOST_NAMED ? ", …" : "");
  return n_missing == 0 ||
         mi_fail(error, MI_ERROR_MISMATCH,
                 ngettext("Part %s of %d is missing.", "Parts %s of %d are missing.", n_missing),
                 missing->str, count);
}

static gboolean check_set(GArray *pieces, GError **error) {
  for (guint i = 1; i < pieces->len; i++)
    if (!check_kinship(piece_at(pieces, i), piece_at(pieces, 0), error))
      return FALSE;
  g_array_sort(pieces, compare_numbers);
  for (guint i = 1; i < pieces->len; i++)
    if (compare_numbers(piece_at(pieces, i - 1), piece_at(pieces, i)) == 0)
      return mi_fail(error, MI_ERROR_MISMATCH, _("Part %d is given twice, as “%s” and as “%s”."),
                     piece_at(pieces, i)->label.part.number, piece_at(pieces, i - 1)->path,
                     piece_at(pieces, i)->path);
  if (!check_none_missing(pieces, error))
    return FALSE;
  for (guint i = 0, end = 0; i < pieces->len; i++) {
    const MiPart *part = &piece_at(pieces, i)->label.part;
    gboolean joins = part->first == (int)end;
    end += part->length;
    if (!joins || (part->number == part->count && (int)end != part->total))
      return mi_fail(error, MI_ERROR_MISMATCH, _("“%s” leaves a gap, or overlaps its neighbour."),
                     piece_at(pieces, i)->path);
  }
  return TRUE;
}

static GArray *read_slab(const Piece *piece, const MiGrid *slab, const MiTask *task,
                         GError **error) {
  g_autoptr(MiImage) image = mi_study_read_image(piece->path, slab, NULL, task, error);
  GArray *images = image ? mi_dynamic_new() : NULL;
  if (images)
    mi_dynamic_add(images, image, (MiTimeSpan){0});
  return images;
}

// Of MiFrameImage, with the grid and the unit of the record, which not every format keeps.
static GArray *read_values(const Piece *piece, const MiTask *task, GError **error) {
  const MiPart *part = &piece->label.part;
  MiGrid grid = piece->label.grid;
  if (!part->of_frames)
    grid = mi_grid_slab(&grid, part->first, part->length);
  g_autoptr(GArray) images = part->of_frames ? mi_dynamic_read(piece->path, task, error)
                                             : read_slab(piece, &grid, task, error);
  if (!images)
    return NULL;
  g_autofree char *digest = mi_part_digest(images);
  if (!g_str_equal(digest, piece->label.digest) ||
      images->len != (guint)(part->of_frames ? part->length : 1) ||
      mi_grid_count(&mi_dynamic_at(images, 0)->image->grid) != mi_grid_count(&grid))
    return mi_fail_null(error, MI_ERROR_MISMATCH,
                        _("“%s” is not the image that its record describes. Run part %d again."),
                        piece->path, part->number);
  const json_t *unit = json_object_get(json_object_get(piece->record, "result"), "unit");
  for (guint i = 0; i < images->len; i++) {
    MiImage *image = mi_dynamic_at(images, i)->image;
    image->grid = grid;
    image->grid_known = TRUE;
    g_free(image->unit);
    image->unit = g_strdup(json_string_value(unit));
  }
  return g_steal_pointer(&images);
}

static gboolean join(MiResult *result, const GArray *pieces, const MiTask *task, GError **error) {
  const MiPartLabel *label = &piece_at(pieces, 0)->label;
  g_autoptr(MiImage) volume = NULL;
  for (guint i = 0; i < pieces->len; i++) {
    const Piece *piece = piece_at(pieces, i);
    if (!mi_task_step(task, _("Merging"), (double)i / pieces->len, error))
      return FALSE;
    g_autoptr(GArray) images = read_values(piece, task, error);
    // The record's grid is believed once a part has it.
    if (!images ||
        (i == 0 && !label->part.of_frames && !(volume = mi_image_new(&label->grid, error))))
      return FALSE;
    for (guint j = 0; !volume && j < images->len; j++)
      mi_result_take_frame(mi_dynamic_at(images, j)->image, mi_dynamic_at(images, j)->span, result);
    MiImage *slab = mi_dynamic_at(images, 0)->image;
    if (volume)
      memcpy(volume->values + mi_grid_offset(&volume->grid, 0, 0, piece->label.part.first),
             slab->values, mi_grid_count(&slab->grid) * sizeof(float));
    if (volume && !volume->unit)
      volume->unit = g_strdup(slab->unit);
  }
  if (volume)
    mi_result_set_image(result, volume);
  return TRUE;
}

// The settings and the facts of a part, less those that are true of it alone.
static gboolean inherit(MiResult *result, const Piece *piece, GError **error) {
  static const char *const own[] = {"part",    "residual", "seconds", "device",
                                    "devices", "streamed", "resumed"};
  g_autofree char *path = mi_record_path(piece->path);
  result->facts = mi_facts_new();
  json_object_update(result->facts->json,
                     json_object_get(json_object_get(piece->record, "result"), "facts"));
  for (gsize i = 0; i < G_N_ELEMENTS(own); i++)
    json_object_del(result->facts->json, own[i]);
  mi_facts_add_number(result->facts, "parts", _("Parts"), piece->label.part.count, NULL);
  result->settings = mi_study_from_json(piece->record, path, error);
  return result->settings != NULL;
}

MiResult *mi_merge_parts(const GPtrArray *paths, const MiTask *task, GError **error) {
  g_autoptr(GArray) pieces = g_array_new(FALSE, FALSE, sizeof(Piece));
  g_array_set_clear_func(pieces, clear_piece);
  for (guint i = 0; i < paths->len; i++) {
    if (is_record_of_another(paths->pdata[i], (GPtrArray *)paths))
      continue;
    g_array_append_vals(pieces, &(Piece){paths->pdata[i]}, 1);
    if (!read_label(&g_array_index(pieces, Piece, pieces->len - 1), error))
      return NULL;
  }
  g_autoptr(MiResult) result = mi_result_new("");
  return check_set(pieces, error) && inherit(result, piece_at(pieces, 0), error) &&
                 join(result, pieces, task, error)
             ? g_steal_pointer(&result)
             : NULL;
}
