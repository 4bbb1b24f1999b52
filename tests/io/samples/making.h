// What the makers of the samples share.
#pragma once

#include "io/samples/samples.h"

// The images and projections have 3 × 4 × 5 values, which count up from 1.
#define SAMPLE_VALUES 60

const char *made_path(const char *file);
void make_text(const char *file, const char *text);
// Takes over `bytes`.
void make_bytes(const char *file, GByteArray *bytes);

void append_little(GByteArray *bytes, guint64 number, guint size);
void append_big(GByteArray *bytes, guint64 number, guint size);
void append_text(GByteArray *bytes, const char *text);
// As zlib's stream, or as gzip's.
void append_deflated(GByteArray *bytes, const void *data, gsize length, gboolean gzip);
// A .npz archive of the NULL-terminated `members`, each of which is the sample of the same index in
// `files`.
void make_archive(const char *file, const char *const *members, const char *const *files);

void make_image_samples(void);
void make_ct_samples(void);
void make_pet_samples(void);
void make_raw_pet_samples(void);
void make_study_samples(void);
void make_job_samples(void);

SampleReader read_angle_sample, read_checkpoint_sample, read_flags_sample, read_parts_sample;
