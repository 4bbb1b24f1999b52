// The one place where text files are decoded.
#pragma once

#include "base/error.h"

// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or
// Windows-1252, and any line ends. NULL where the bytes are not text. The last character may be
// cut short, so the head of a file can be decoded.
char *mi_text_decode(const guint8 *bytes, gsize length);
char *mi_text_read(const char *path, GError **error);

// A whole field as a number, in any locale. A lone comma is a decimal mark, and a typographic
// minus is a minus. "nan" and "inf" are numbers here: check with isfinite().
gboolean mi_text_to_number(const char *field, double *number);
