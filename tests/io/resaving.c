// Every sample, saved again as editors, spreadsheets and other systems would, must read the same.
#include "base/array.h"
#include "io/file.h"
#include "io/pet/data.h"
#include "io/samples/samples.h"
#include "io/study-file.h"
#include "io/suites.h"
#include "io/text.h"
#include "study/study.h"
#include "support/program.h"

#include <glib/gstdio.h>
#include <locale.h>
#include <string.h>

typedef enum {
  BINARY = 0,
  TABLE = 1 << 0,
  KEYS = 1 << 1,
  XML = 1 << 2,
  JSON = 1 << 3,
  ANY_TEXT = TABLE | KEYS | XML | JSON,
} Syntax;

static Syntax syntax_of(const char *file) {
  static const struct {
    const char *suffixes;
    Syntax syntax;
  } kinds[] = {{".csv .txt .ang .dat", TABLE},
               {".mhd .hv .hs .hdr .cch .xtekct .log", KEYS},
               {".xml", XML},
               {".json .michelo", JSON}};
  for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++)
    if (mi_format_has_suffix(&(MiFormat){.suffixes = kinds[i].suffixes}, file))
      return kinds[i].syntax;
  return BINARY;
}

typedef struct {
  const char *name;
  Syntax applies_to;
  const char *edits[2][2]; // patterns and their replacements
  const char *encoding;    // UTF-8 where it is NULL
  const char *refusal;     // what the message says, where the text cannot be read
} Habit;

#define MARKED \
  { \
    { "\\A", "\ufeff" } \
  }
#define TITLED \
  { \
    { "\\A", "Saved by Zoë on 3 May 2024\n" } \
  }
// But not within quotes.
#define COMMAS \
  { "\"[^\"]*\"(*SKIP)(*FAIL)|(?<=\\d)\\.(?=\\d)", "," }

static const Habit habits[] = {
    {"byte-order-mark", ANY_TEXT, MARKED},
    {"utf-16", ANY_TEXT, MARKED, "UTF-16LE"},
    {"utf-16-big", ANY_TEXT, MARKED, "UTF-16BE"},
    {"utf-16-unmarked", ANY_TEXT, .encoding = "UTF-16LE"},
    {"crlf", ANY_TEXT, {{"\n", "\r\n"}}},
    {"cr", ANY_TEXT, {{"\n", "\r"}}},
    {"no-last-break", ANY_TEXT, {{"\n\\z", ""}}},
    {"blank-rows", ANY_TEXT, {{"\\A|\n", "\n \t\n"}}},
    {"upper-case", TABLE | KEYS, {{".+", "\\U\\0"}}},
    {"lower-case", TABLE | KEYS | XML, {{".+", "\\L\\0"}}},
    {"upper-case-keys", JSON, {{"\"[^\"]*\":", "\\U\\0"}}},
    {"title", TABLE | KEYS, TITLED},
    {"title-windows-1252", TABLE | KEYS, TITLED, "WINDOWS-1252"},
    {"title-in-json", JSON, TITLED, .refusal = "line 1"},
    {"title-in-xml", XML, TITLED, .refusal = "line 1"},
    {"semicolons", TABLE, {{"(?<=\\S)(,|:?\t| (?!\\[))", ";"}}},
    {"semicolons-and-commas", TABLE, {{"(?<=\\S)(,|:?\t| (?!\\[))", ";"}, COMMAS}},
    {"tabs-and-commas", TABLE, {{"(?<=\\S)(,| (?!\\[))", "\t"}, COMMAS}},
    {"decimal-commas", KEYS | XML, {COMMAS}},
    {"decimal-commas-in-json", JSON, {COMMAS}, .refusal = "with a point"},
};

// FALSE where that changes nothing.
static gboolean resave(const Habit *habit, const char *folder, const char *file) {
  g_autoptr(GByteArray) bytes = sample_bytes(file);
  g_autofree char *text = g_strndup((const char *)bytes->data, bytes->len);
  for (gsize i = 0; i < G_N_ELEMENTS(habit->edits) && habit->edits[i][0]; i++) {
    g_autoptr(GRegex) pattern = g_regex_new(habit->edits[i][0], 0, 0, NULL);
    g_autofree char *before = text;
    text = g_regex_replace(pattern, before, -1, 0, habit->edits[i][1], 0, NULL);
  }
  gsize length = 0;
  g_autofree char *saved = g_convert(text, -1, habit->encoding ? habit->encoding : "UTF-8", "UTF-8",
                                     NULL, &length, NULL);
  g_assert_nonnull(saved);
  sample_put(folder, file, &(GByteArray){(guint8 *)saved, length});
  return length != bytes->len || memcmp(saved, bytes->data, length) != 0;
}

// What the untouched sample reads as.
static const char *clean_reading(const Sample *sample) {
  static char *readings[G_MAXUINT8];
  char **reading = &readings[sample - samples];
  g_autoptr(GError) error = NULL;
  if (!*reading)
    *reading = sample_read(sample, sample_write(sample, sample->name), &error);
  g_assert_no_error(error);
  return *reading;
}

static void expect_same(const Sample *sample, const char *path) {
  g_autoptr(GError) error = NULL;
  g_autofree char *found = sample_read(sample, path, &error);
  if (g_strcmp0(found, clean_reading(sample)) == 0)
    return;
  g_test_message("%s: %s", sample->name, error ? error->message : "misread");
  g_test_fail();
}

static void expect_refusal(const Sample *sample, const char *path, const char *words) {
  g_autoptr(GError) error = NULL;
  g_autofree char *found = sample_read(sample, path, &error);
  if (error && strstr(error->message, words))
    return;
  g_test_message("%s: %s", sample->name, error ? error->message : "not refused");
  g_test_fail();
}

static void test_habit(gconstpointer data) {
  const Habit *habit = data;
  guint tried = 0;
  for (const Sample *sample = samples; sample->name; sample++) {
    g_autofree char *folder = g_build_filename(habit->name, sample->name, NULL);
    g_auto(GStrv) files = sample_files(sample);
    const char *path = NULL;
    gboolean changed = FALSE;
    for (char **file = files; *file; file++)
      if (syntax_of(*file) & habit->applies_to && !sample->is_own) {
        path = path ? path : sample_write(sample, folder);
        changed |= resave(habit, folder, *file);
      }
    if (changed && habit->refusal)
      expect_refusal(sample, path, habit->refusal);
    else if (changed)
      expect_same(sample, path);
    tried += changed;
  }
  g_assert_cmpuint(tried, >, 0);
}

static void test_awkward_folder(void) {
  for (const Sample *sample = samples; sample->name; sample++) {
    g_autofree char *folder = g_build_filename("Données d’été; 100% (2).v1", sample->name, NULL);
    expect_same(sample, sample_write(sample, folder));
  }
}

// As after a copy from a disk that knows no lower case. Headers still have the old names.
static void test_upper_case_names(void) {
  for (const Sample *sample = samples; sample->name; sample++) {
    if (sample->is_own)
      continue;
    g_autofree char *folder = g_build_filename("upper", sample->name, NULL);
    g_auto(GStrv) files = sample_files(sample);
    const char *first = NULL;
    for (char **file = files; *file; file++) {
      g_autoptr(GByteArray) bytes = sample_bytes(*file);
      g_autofree char *upper = g_ascii_strup(*file, -1);
      const char *path = sample_put(folder, upper, bytes);
      first = first ? first : path;
    }
    expect_same(sample, sample_is_folder(sample) ? mi_test_path(folder) : first);
  }
}

static void test_big_endian(void) {
  static const struct {
    const char *sample, *file;
    MiElement element;
    const char *header, *little, *big;
  } cases[] = {
      {"raw", "image.raw", MI_FLOAT32},
      {"lut", "scanner.lut", MI_FLOAT32},
      {"scanner", "scanner.lut", MI_FLOAT32},
      {"his", "scan.his", MI_FLOAT32},
      {"shis", "scan.shis", MI_UINT32},
      {"lmdat", "scan.lmDat", MI_UINT32},
      {"petlink", "list.l", MI_UINT32},
      {"mhd", "image.mhd.raw", MI_FLOAT32, "image.mhd", "MSB = False", "MSB = True"},
      {"interfile", "image.v", MI_FLOAT32, "image.hv", "LITTLE", "BIG"},
      {"stir", "stir.s", MI_FLOAT32, "stir.hs", "LITTLE", "BIG"},
      {"siemens-sinogram", "siemens.s", MI_INT16, "siemens.s.hdr", "LITTLE", "BIG"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    const Sample *sample = sample_named(cases[i].sample);
    const char *path = sample_write(sample, "big");
    g_autoptr(GByteArray) bytes = sample_bytes(cases[i].file);
    mi_elements_swap_bytes(bytes->data, cases[i].element,
                           bytes->len / mi_element_size(cases[i].element));
    // The three sizes of a histogram have 64 bits, so their halves change places too.
    for (guint32 *halves = (guint32 *)bytes->data + 2, axis = 0;
         g_str_equal(sample->name, "his") && axis < 3; axis++, halves += 2) {
      halves[1] = halves[0];
      halves[0] = 0;
    }
    sample_put("big", cases[i].file, bytes);
    if (cases[i].header)
      resave(&(Habit){.edits = {{cases[i].little, cases[i].big}}}, "big", cases[i].header);
    expect_same(sample, path);
  }
}

// Such a locale need not be installed: the C library's own compiler makes one.
static void use_decimal_comma(void) {
  const char *numbers = mi_test_file(
      "locales/numbers",
      "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n", -1);
  const char *letters = mi_test_file("locales/letters",
                                     "<code_set_name> ANSI_X3.4-1968\n<escape_char> /\nCHARMAP\n"
                                     "<U002C> /x2c\n<U002E> /x2e\nEND CHARMAP\n",
                                     -1);
  g_assert_true(g_spawn_sync(NULL,
                             (char **)MI_WORDS("localedef", "-c", "--quiet", "-f", letters, "-i",
                                               numbers, mi_test_path("locales/comma")),
                             NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, NULL, NULL));
  g_setenv("LOCPATH", mi_test_path("locales"), TRUE);
  g_assert_nonnull(setlocale(LC_NUMERIC, "comma"));
  g_assert_cmpstr(localeconv()->decimal_point, ==, ",");
}

// Those that Michelo writes, but of which the samples are typed.
static char *write_study_and_events(void) {
  const char *study = mi_test_path("again/pet.michelo"), *events = mi_test_path("again/events.csv");
  g_autoptr(MiSettings) settings =
      mi_study_file_read(sample_write(sample_named("pet-study"), "again"), NULL);
  g_autoptr(GPtrArray) known = mi_study_all_settings(NULL);
  g_autoptr(MiPetData) data =
      mi_pet_data_read(sample_write(sample_named("event-csv"), "again"), NULL, NULL, NULL);
  g_assert_true(mi_study_file_write(study, settings, known, NULL));
  g_assert_true(mi_pet_data_write(events, data, NULL, NULL));
  g_autofree char *first = mi_text_read(study, NULL), *second = mi_text_read(events, NULL);
  return g_strconcat(first, second, NULL);
}

static void test_comma_locale(void) {
  g_autoptr(GHashTable) texts =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_byte_array_unref);
  for (const Sample *sample = samples; sample->name; sample++) {
    clean_reading(sample);
    g_auto(GStrv) files = sample_files(sample);
    for (char **file = files; *file; file++)
      if (syntax_of(*file) != BINARY)
        g_hash_table_replace(texts, g_strdup(*file), sample_bytes(*file));
  }
  g_autofree char *with_point = write_study_and_events();

  use_decimal_comma();
  samples_make("made-with-comma");
  GHashTableIter next;
  g_hash_table_iter_init(&next, texts);
  for (gpointer file, before; g_hash_table_iter_next(&next, &file, &before);) {
    g_autoptr(GByteArray) now = sample_bytes(file);
    g_assert_cmpmem(now->data, now->len, ((GByteArray *)before)->data, ((GByteArray *)before)->len);
  }
  for (const Sample *sample = samples; sample->name; sample++) {
    g_autofree char *folder = g_build_filename("comma", sample->name, NULL);
    expect_same(sample, sample_write(sample, folder));
  }
  g_autofree char *with_comma = write_study_and_events();
  g_assert_cmpstr(with_comma, ==, with_point);
  g_assert_nonnull(setlocale(LC_NUMERIC, "C"));
  g_unsetenv("LOCPATH");
}

void add_resaving_tests(void) {
  for (gsize i = 0; i < G_N_ELEMENTS(habits); i++) {
    g_autofree char *path = g_strconcat("/resaving/text/", habits[i].name, NULL);
    g_test_add_data_func(path, &habits[i], test_habit);
  }
  g_test_add_func("/resaving/awkward-folder", test_awkward_folder);
  g_test_add_func("/resaving/upper-case-names", test_upper_case_names);
  g_test_add_func("/resaving/big-endian", test_big_endian);
  g_test_add_func("/resaving/comma-locale", test_comma_locale);
}
