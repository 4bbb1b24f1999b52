// Finds the files that belong to another, after they have been copied between systems.
#pragma once

#include <glib.h>

// `path` where it exists. Otherwise the only existing path that differs from it in nothing but
// letter case, the coding of accents or the direction of slashes; or else `path` after all.
char *mi_path_as_stored(const char *path);
// The same for `name` as the file `header` refers to it. Headers often keep the path that a file
// had on a scanner's console, so where it is absent, its folders are dropped one by one.
char *mi_path_named_in(const char *header, const char *name);
// `path` with `ending` in place of its extension.
char *mi_path_with_ending(const char *path, const char *ending);
