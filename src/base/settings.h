// A setting is described once, as a constant MiSetting beside the code that reads it. The sidebar
// row, the command-line flag and the study file's key all come from that description.
#pragma once

#include "base/error.h"

typedef enum {
  MI_SETTING_SWITCH,  // "true" or "false"
  MI_SETTING_INTEGER, // `count` whole numbers, separated by commas
  MI_SETTING_NUMBER,  // `count` numbers with decimal points, separated by commas
  MI_SETTING_CHOICE,
  MI_SETTING_TEXT,
  MI_SETTING_FILE, // a path, or the name of one of `choices` (a preset)
} MiSettingKind;

// The sidebar's groups, in the order of the work.
typedef enum {
  MI_SECTION_DATA,
  MI_SECTION_GEOMETRY,
  MI_SECTION_CORRECTIONS,
  MI_SECTION_IMAGE,
  MI_SECTION_METHOD,
  MI_SECTION_COMPUTE,
  MI_N_SECTIONS,
} MiSection;

typedef struct {
  const char *name;  // as typed: lower case
  const char *label; // as shown
} MiChoice;

// `label`, `help` and the choices' labels are marked with N_() and translated where shown.
typedef struct {
  const char *key; // the flag without its dashes
  const char *label;
  const char *unit; // NULL for a pure number
  const char *help;
  MiSettingKind kind;
  guint count;          // numbers in a value; 0 means 1
  double low, high;     // their range, ends included
  const char *fallback; // the default, as typed; NULL where it is absent or follows from the data
  const char *keyword;  // a word accepted in place of numbers, such as "auto"
  const MiChoice *choices;                   // ends with a NULL name
  const MiChoice *(*choice_at)(guint index); // instead, for choices in another table; NULL ends
  MiSection section;
  gboolean advanced; // folded away in the sidebar
} MiSetting;

#define MI_SETTING_MAX_COUNT 6

// NULL past the last one.
const MiChoice *mi_setting_choice(const MiSetting *setting, guint index);

// The index of the choice named `text` (may be NULL), or -1.
int mi_setting_find_choice(const MiSetting *setting, const char *text);

// Fails with MI_ERROR_SETTING and a sentence that says what would be accepted.
gboolean mi_setting_check(const MiSetting *setting, const char *text, GError **error);

// The values that were chosen, as text by key. Not thread-safe: hand another thread a copy.
typedef struct MiSettings MiSettings;

MiSettings *mi_settings_new(void);
MiSettings *mi_settings_copy(const MiSettings *settings);
void mi_settings_free(MiSettings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiSettings, mi_settings_free)
gboolean mi_settings_equal(const MiSettings *a, const MiSettings *b);

// Stores `text` unchecked; NULL goes back to the default.
void mi_settings_set(MiSettings *settings, const char *key, const char *text);
void mi_settings_set_number(MiSettings *settings, const MiSetting *setting, double number);
void mi_settings_set_numbers(MiSettings *settings, const MiSetting *setting, const double *numbers);

// Copies from `base` whatever `settings` does not hold yet.
void mi_settings_fill_from(MiSettings *settings, const MiSettings *base);
void mi_settings_clear(MiSettings *settings);

// What was stored under `key`, or NULL.
const char *mi_settings_lookup(const MiSettings *settings, const char *key);
// The stored keys in alphabetical order. The strings are borrowed.
GPtrArray *mi_settings_keys(const MiSettings *settings);

// These read the stored value, or the default where none is stored.
const char *mi_settings_text(const MiSettings *settings, const MiSetting *setting);
gboolean mi_settings_switch(const MiSettings *settings, const MiSetting *setting);
// The text of a file setting, unless it names a preset; NULL for any other kind.
const char *mi_settings_path(const MiSettings *settings, const MiSetting *setting);
// The index of the choice, or -1.
int mi_settings_choice(const MiSettings *settings, const MiSetting *setting);
// NAN where there is no number.
double mi_settings_number(const MiSettings *settings, const MiSetting *setting);
// 0 where there is no number.
int mi_settings_integer(const MiSettings *settings, const MiSetting *setting);
// Fills `count` numbers. Where there are none, returns FALSE and leaves `numbers` alone.
gboolean mi_settings_numbers(const MiSettings *settings, const MiSetting *setting, double *numbers);
gboolean mi_settings_is_keyword(const MiSettings *settings, const MiSetting *setting);

// Appends the settings of a NULL-terminated table to `list`, skipping those already there.
void mi_setting_list_add(GPtrArray *list, const MiSetting *const *table);
#define MI_SETTING_LIST_ADD(list, ...) \
  mi_setting_list_add(list, (const MiSetting *const[]){__VA_ARGS__, NULL})
const MiSetting *mi_setting_list_find(const GPtrArray *list, const char *key);
