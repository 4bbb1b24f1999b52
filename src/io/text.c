#include "io/text.h"

#include "io/file.h"

#include <string.h>

#define MAX_TEXT_BYTES ((gsize)2 << 30)

typedef struct {
  const char *name;
  const char *mark;
  gsize mark_length, unit;
} Encoding;

// UTF-32LE comes before UTF-16LE, whose mark begins its own.
static const Encoding encodings[] = {
    {"UTF-8", "\xef\xbb\xbf", 3, 1},    {"UTF-32LE", "\xff\xfe\0\0", 4, 4},
    {"UTF-32BE", "\0\0\xfe\xff", 4, 4}, {"UTF-16LE", "\xff\xfe", 2, 2},
    {"UTF-16BE", "\xfe\xff", 2, 2},
};

static Encoding detect_encoding(const guint8 *bytes, gsize length) {
  for (gsize i = 0; i < G_N_ELEMENTS(encodings); i++)
    if (length >= encodings[i].mark_length &&
        memcmp(bytes, encodings[i].mark, encodings[i].mark_length) == 0)
      return encodings[i];
  // Without a mark, UTF-16 shows as a zero beside each of the first ASCII characters.
  if (length >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
    return (Encoding){"UTF-16LE", "", 0, 2};
  if (length >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3])
    return (Encoding){"UTF-16BE", "", 0, 2};
  return (Encoding){"UTF-8", "", 0, 1};
}

// A lone last byte is a letter of Windows-1252, unless the text has shown itself to be UTF-8.
static gboolean is_cut_character(const char *start, const char *cut, const char *end) {
  return *cut && g_utf8_get_char_validated(cut, end - cut) == (gunichar)-2 &&
         (end - cut > 1 || g_utf8_strlen(start, cut - start) < cut - start);
}

static char *to_utf8(const guint8 *bytes, gsize length, gsize *written) {
  Encoding encoding = detect_encoding(bytes, length);
  const char *start = (const char *)bytes + encoding.mark_length;
  gssize usable = (gssize)((length - encoding.mark_length) / encoding.unit * encoding.unit);
  gsize read = 0;
  if (encoding.unit > 1)
    return g_convert(start, usable, "UTF-8", encoding.name, &read, written, NULL);
  while (usable > 0 && start[usable - 1] == '\0')
    usable--;
  const char *end = NULL;
  if (g_utf8_validate_len(start, usable, &end) || is_cut_character(start, end, start + usable))
    return g_strndup(start, *written = end - start);
  if (!*end)
    return NULL;
  // Other code pages use the bytes that Windows-1252 leaves out. Their keys and numbers still read.
  char *text = g_convert(start, usable, "UTF-8", "WINDOWS-1252", &read, written, NULL);
  return text ? text : g_convert(start, usable, "UTF-8", "ISO-8859-1", &read, written, NULL);
}

char *mi_text_decode(const guint8 *bytes, gsize length) {
  gsize count = 0;
  g_autofree char *text = to_utf8(bytes, length, &count);
  if (!text)
    return NULL;
  // Some programs end a text file with zeros or with Ctrl-Z.
  while (count > 0 && (text[count - 1] == '\0' || text[count - 1] == '\x1a'))
    text[--count] = '\0';
  char *out = text;
  for (gsize i = 0; i < count; i++) {
    if ((guint8)text[i] < ' ' && !g_ascii_isspace(text[i]))
      return NULL;
    // Marks are left inside where files were joined.
    if (text[i] == '\xef' && strncmp(text + i, "\ufeff", 3) == 0)
      i += 2;
    else if (text[i] != '\r')
      *out++ = text[i];
    else if (text[i + 1] != '\n')
      *out++ = '\n';
  }
  *out = '\0';
  return g_steal_pointer(&text);
}

char *mi_text_read(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = mi_file_map(path, error);
  if (!bytes)
    return NULL;
  gsize length = 0;
  const guint8 *data = g_bytes_get_data(bytes, &length);
  if (length > MAX_TEXT_BYTES)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” is too large for a text file (2 GiB)."),
                        path);
  char *text = mi_text_decode(data, length);
  return text ? text : mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” is not a text file."), path);
}

static gboolean parse_plain(const char *field, double *number) {
  char *end = NULL;
  *number = g_ascii_strtod(field, &end);
  if (end == field || strpbrk(field, "xX"))
    return FALSE;
  while (g_ascii_isspace(*end))
    end++;
  return *end == '\0';
}

gboolean mi_text_to_number(const char *field, double *number) {
  if (parse_plain(field, number))
    return TRUE;
  g_autoptr(GString) plain = g_string_new(field);
  g_string_replace(plain, "\u2212", "-", 0);
  g_string_replace(plain, "\u00a0", " ", 0);
  g_string_replace(plain, ",", ".", 1);
  return parse_plain(plain->str, number);
}
