// What is known about a file, a scan or a result, both for people and for --json.
#pragma once

#include "base/grid.h"
#include "io/json.h"

typedef struct {
  char *label, *text;
} MiFact;

typedef struct {
  GArray *lines; // of MiFact
  json_t *json;
} MiFacts;

MiFacts *mi_facts_new(void);
void mi_facts_free(MiFacts *facts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiFacts, mi_facts_free)

// A line for people alone.
void mi_facts_say(MiFacts *facts, const char *label, const char *format, ...) G_GNUC_PRINTF(3, 4);
// A JSON member alone. Takes over `value`.
void mi_facts_put(MiFacts *facts, const char *key, json_t *value);

// Both at once. Keys are lower_case_with_underscores, and scripts depend on them.
void mi_facts_add_text(MiFacts *facts, const char *key, const char *label, const char *text);
// `unit` may be NULL.
void mi_facts_add_number(MiFacts *facts, const char *key, const char *label, double number,
                         const char *unit);
// As "size", "voxel" and "centre".
void mi_facts_add_grid(MiFacts *facts, const MiGrid *grid);
// As "sum", "min" and "max", and "not_finite" where some are.
void mi_facts_add_statistics(MiFacts *facts, const float *values, gsize count);
// The indices of element `index` of an array in C order.
void mi_facts_add_place(MiFacts *facts, const char *key, const char *label, gsize index, guint rank,
                        const gsize *shape);
// The statistics of an array, with the indices of the first such value as "first_not_finite".
void mi_facts_add_values(MiFacts *facts, const float *values, guint rank, const gsize *shape);
void mi_facts_merge(MiFacts *facts, const MiFacts *more);

// Whole numbers in full, with their thousands set apart; others to six digits.
char *mi_number_describe(double number);
