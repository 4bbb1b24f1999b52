#pragma once

// Lets _(), GtkBuilder and GOption find Michelo's translations: the installed ones, or those under
// $TEXTDOMAINDIR. The caller sets the locale.
void mi_translation_init(void);
