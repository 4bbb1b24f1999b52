#include "base/translation.h"

#include "config.h"

#include <glib/gi18n.h>

void mi_translation_init(void) {
  const char *folder = g_getenv("TEXTDOMAINDIR");
  bindtextdomain(MI_TEXT_DOMAIN, folder && *folder ? folder : MI_LOCALE_DIR);
  bind_textdomain_codeset(MI_TEXT_DOMAIN, "UTF-8");
  textdomain(MI_TEXT_DOMAIN);
}
