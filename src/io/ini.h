// One section of a text of "key=value" lines, as scanners write them. Keys ignore letter case.
#pragma once

#include "base/error.h"

// It keeps the first error of any look-up.
typedef struct MiIni MiIni;

// `section` "" is the lines above the first heading. `path` is only named in errors.
MiIni *mi_ini_parse(const char *text, const char *path, const char *section);
void mi_ini_free(MiIni *ini);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiIni, mi_ini_free)

// An empty value counts as absent.
const char *mi_ini_text(MiIni *ini, const char *key, const char *fallback);
double mi_ini_number(MiIni *ini, const char *key, double fallback);
// With a `fallback` of NAN these keys must be there. On error they give 1.
double mi_ini_positive(MiIni *ini, const char *key, double fallback);
int mi_ini_count(MiIni *ini, const char *key, int most, double fallback);
// Hands over the error, if any.
gboolean mi_ini_finish(MiIni *ini, GError **error);

// The millimetres in a unit such as "um" or "metres"; 0 for an unknown one.
double mi_length_unit_in_mm(const char *unit);
