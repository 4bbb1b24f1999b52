// The registry of file formats. It recognises a file by its content, then by its name.
#pragma once

#include "base/dynamic.h"
#include "base/task.h"
#include "io/facts.h"

// What a file of some format can hold. Where several are possible, its use decides.
typedef enum {
  MI_HOLDS_IMAGE = 1 << 0,
  MI_HOLDS_GRID = 1 << 1,
  MI_HOLDS_STUDY = 1 << 2,
  MI_HOLDS_PET_SCANNER = 1 << 3,
  MI_HOLDS_PET_LUT = 1 << 4,
  MI_HOLDS_PET_MASK = 1 << 5,
  MI_HOLDS_PET_DATA = 1 << 6,
  MI_HOLDS_PSF = 1 << 7,
  MI_HOLDS_CT_GEOMETRY = 1 << 8,
  MI_HOLDS_CT_DATA = 1 << 9,
} MiHolds;

typedef struct {
  const char *path;
  gboolean is_folder;
  guint64 size;
  const guint8 *head; // the first bytes, up to 64 KiB; none for a folder
  gsize head_length;
  const char *text; // the head decoded, or NULL where it is not text
} MiProbe;

typedef struct {
  const char *name;     // for scripts: "nifti"
  const char *title;    // for people, marked with N_()
  const char *suffixes; // separated by blanks: ".nii .nii.gz"
  MiHolds holds;

  // All functions are optional.
  // TRUE where the content proves the format. Without proof, the suffix decides.
  gboolean (*recognise)(const MiProbe *probe);
  // Narrows `holds` for one file.
  MiHolds (*holds_in)(const MiProbe *probe);
  // For `michelo-cli info`. A format without it is described as an image, if it reads one.
  gboolean (*describe)(const char *path, MiFacts *facts, const MiTask *task, GError **error);
  MiImage *(*read_image)(const char *path, const MiTask *task, GError **error);
  // For files that store not even their size.
  MiImage *(*read_on_grid)(const char *path, const MiGrid *grid, const MiTask *task,
                           GError **error);
  gboolean (*write_image)(const char *path, const MiImage *image, GError **error);
  // For formats that can hold several volumes; the arrays are of MiFrameImage.
  GArray *(*read_frames)(const char *path, const MiTask *task, GError **error);
  gboolean (*write_frames)(const char *path, const GArray *frames, GError **error);
} MiFormat;

// One table for each folder of src/io, ending with NULL.
extern const MiFormat *const mi_image_formats[];
extern const MiFormat *const mi_pet_formats[];
extern const MiFormat *const mi_ct_formats[];

// NULL past the last one.
const MiFormat *mi_format_at(guint index);

// `holds` (may be NULL) receives what this file can hold.
const MiFormat *mi_format_recognise(const char *path, MiHolds *holds, GError **error);
gboolean mi_format_has_suffix(const MiFormat *format, const char *path);
gboolean mi_probe_starts_with(const MiProbe *probe, const void *bytes, gsize length);
// Whether the head is a JSON object that mentions `key`.
gboolean mi_probe_has_json_key(const MiProbe *probe, const char *key);

// Puts `path` in front of an error that is set and does not name it yet.
void mi_error_name_file(GError **error, const char *path);

gboolean mi_file_describe(const char *path, MiFacts *facts, const MiTask *task, GError **error);
// The `describe` of a file that is taken for an image.
gboolean mi_image_describe(const char *path, MiFacts *facts, const MiTask *task, GError **error);

MiImage *mi_image_read(const char *path, const MiTask *task, GError **error);
// Whether the file stores not even its size, so that mi_image_read() fails with MI_ERROR_MISSING.
gboolean mi_image_needs_grid(const char *path);
// Reads such a file on `grid`, and any other as it is. `grid` may be NULL.
MiImage *mi_image_read_on_grid(const char *path, const MiGrid *grid, const MiTask *task,
                               GError **error);
// The format that writes images to such a name. The error lists the suffixes that would do.
const MiFormat *mi_image_format_for(const char *path, GError **error);
gboolean mi_image_write(const char *path, const MiImage *image, GError **error);

// Any image as MiFrameImage: one, or those of a dynamic image, with the times in its record.
GArray *mi_dynamic_read(const char *path, const MiTask *task, GError **error);
// The format that writes dynamic images to such a name.
const MiFormat *mi_dynamic_format_for(const char *path, GError **error);
