// The files of long runs, which only Michelo writes: a checkpoint, and two parts to be merged.
// With them come the values of two flags that have a syntax of their own.
#include "base/memory.h"
#include "io/file.h"
#include "io/samples/making.h"
#include "io/text.h"
#include "study/jobs/checkpoint-file.h"
#include "study/jobs/merge.h"
#include "study/jobs/part.h"

#include <string.h>
#include <zlib.h>

static void make_part(const MiImage *whole, json_t *identity, MiPart part) {
  MiGrid slab = mi_grid_slab(&whole->grid, part.first, part.length);
  g_autoptr(MiImage) image = mi_image_cut_slab(whole, &slab, NULL);
  g_autoptr(GArray) images = mi_dynamic_new();
  mi_dynamic_add(images, image, (MiTimeSpan){0});
  g_autofree char *digest = mi_part_digest(images);
  json_t *label = mi_part_label_to_json(&(MiPartLabel){part, whole->grid, identity, digest});
  g_autoptr(json_t) record =
      json_pack("{si s{} s{s{so}}}", "michelo", 1, "settings", "result", "facts", "part", label);
  g_autofree char *name = g_strdup_printf("part%d.nii", part.number);
  g_autofree char *record_name = g_strconcat(name, ".json", NULL);
  g_assert_true(mi_image_write(made_path(name), image, NULL));
  g_assert_true(mi_json_write(made_path(record_name), record, NULL));
}

void make_job_samples(void) {
  make_text("flags.txt", "2/5\n1.5 GiB\n");
  g_autoptr(MiImage) image = mi_image_read(made_path("image.nii"), NULL, NULL);
  g_autoptr(json_t) identity =
      json_pack("{ss ss s{ss}}", "version", "1", "all_files", "0", "settings", "subsets", "4");
  make_part(image, identity, (MiPart){1, 2, .first = 0, .length = 2, .total = 3});
  make_part(image, identity, (MiPart){2, 2, .first = 2, .length = 1, .total = 3});

  g_autoptr(MiSettings) settings = mi_settings_new();
  mi_settings_set(settings, "subsets", "4");
  g_autoptr(GArray) frames = mi_dynamic_new();
  mi_dynamic_add(frames, image, (MiTimeSpan){0, 1});
  g_assert_true(mi_checkpoint_file_write(made_path("run.checkpoint"),
                                         &(MiCheckpointLabel){identity, settings, (char *)"1/2"},
                                         frames, NULL, NULL));
}

// Its checksum is mended first, or no change would get past that.
gboolean read_checkpoint_sample(json_t *found, const char *path, GError **error) {
  GBytes *stored = mi_file_peek(path, error);
  if (!stored)
    return FALSE;
  g_autoptr(GByteArray) bytes = g_bytes_unref_to_array(stored);
  g_byte_array_set_size(bytes, bytes->len - MIN(bytes->len, sizeof(guint32)));
  append_little(bytes, crc32(0, bytes->data, bytes->len), sizeof(guint32));
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(MiCheckpointFile) file =
      mi_checkpoint_file_read(sample_put(folder, "mended.checkpoint", bytes), error);
  MiScan scan = {.grid = {{5, 4, 3}, {1, 1, 1}}};
  for (guint i = 0; file && i < file->n_frames; i++) {
    g_autoptr(MiImage) frame = mi_checkpoint_file_frame(file, i, &scan, error);
    mi_error_name_file(error, path);
    if (!frame)
      return FALSE;
    json_array_append_new(found, mi_json_number(frame->values[SAMPLE_VALUES - 1]));
  }
  return file != NULL;
}

gboolean read_parts_sample(json_t *found, const char *path, GError **error) {
  g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
  g_ptr_array_add(paths, mi_path_beside(path, "part1.nii"));
  g_ptr_array_add(paths, mi_path_beside(path, "part2.nii"));
  g_autoptr(MiResult) result = mi_merge_parts(paths, NULL, error);
  mi_error_name_file(error, path);
  return result != NULL;
}

// Those of --part and --max-memory, on a line each.
gboolean read_flags_sample(json_t *found, const char *path, GError **error) {
  g_autofree char *text = mi_text_read(path, error);
  char *size = text;
  MiPart part;
  gboolean read = text && mi_part_parse(&part, strsep(&size, "\n"), error);
  mi_error_name_file(error, path);
  if (read && size)
    json_array_append_new(found, mi_json_number((double)mi_parse_bytes(size)));
  return read;
}
