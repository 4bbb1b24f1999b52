// A share of a reconstruction that needs nothing of the others: some of its time frames, or a slab
// of a CT volume.
#pragma once

#include "study/scan.h"

typedef struct {
  int number, count;        // it is part `number`, from 1, of `count`
  gboolean of_frames;       // otherwise of slices along z
  int first, length, total; // its frames or slices, from 0, and those of all parts
} MiPart;

// Reads "I/N" into `number` and `count`.
gboolean mi_part_parse(MiPart *part, const char *text, GError **error);
// Fills in the rest. Refuses a study whose parts would not add up to the undivided result.
gboolean mi_part_plan(MiPart *part, const MiScan *scan, GError **error);

// The slices of `image` that lie in `slab`, which is a slab of its grid.
MiImage *mi_image_cut_slab(const MiImage *image, const MiGrid *slab, GError **error);

// What the record of a part holds under "part", for merging.
typedef struct {
  MiPart part;
  MiGrid grid;        // of the whole
  json_t *identity;   // of the study; borrowed
  const char *digest; // of the part's values; borrowed
} MiPartLabel;

json_t *mi_part_label_to_json(const MiPartLabel *label);
// FALSE unless the record (may be NULL) has a sound label, which then borrows from it.
gboolean mi_part_label_from_record(MiPartLabel *label, const json_t *record);
// For an array of MiFrameImage.
char *mi_part_digest(const GArray *images);
