#include "base/translation.h"

#include "config.h"

#include <glib/gi18n.h>
#include <locale.h>

void mi_translation_init(void) {
  const char *folder = g_getenv("TEXTDOMAINDIR");
  bindtextdomain(MI_TEXT_DOMAIN, folder && *folder ? folder : MI_LOCALE_DIR);
  bind_textdomain_codeset(MI_TEXT_DOMAIN, "UTF-8");
  textdomain(MI_TEXT_DOMAIN);
}

void mi_translation_stop(void) {
  setlocale(LC_MESSAGES, "C");
}

MiPhrase *mi_phrase_new(const char *format, ...) {
  MiPhrase *phrase = g_new(MiPhrase, 1);
  va_list arguments;
  va_start(arguments, format);
  phrase->english = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  va_start(arguments, format);
  phrase->shown = g_strdup_vprintf(_(format), arguments);
  va_end(arguments);
  return phrase;
}

void mi_phrase_free(MiPhrase *phrase) {
  g_free(phrase->shown);
  g_free(phrase->english);
  g_free(phrase);
}
