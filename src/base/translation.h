#pragma once

#include <glib.h>

// Lets _(), GtkBuilder and GOption find Michelo's translations: the installed ones, or those under
// $TEXTDOMAINDIR. The caller sets the locale.
void mi_translation_init(void);
// All later texts are English. For a command whose texts go into a file that scripts read.
void mi_translation_stop(void);

// A text that is both shown to people and stored for programs.
typedef struct {
  char *shown, *english;
} MiPhrase;

// `format` is marked with N_().
MiPhrase *mi_phrase_new(const char *format, ...) G_GNUC_PRINTF(1, 2);
void mi_phrase_free(MiPhrase *phrase);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiPhrase, mi_phrase_free)
