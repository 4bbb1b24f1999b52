// The study's sentences serve both front ends.
#pragma once

#include <glib.h>

// Without the flags that it names in brackets, such as " (--scanner)", which mean nothing in the
// window.
char *mi_without_flags(const char *sentence);
