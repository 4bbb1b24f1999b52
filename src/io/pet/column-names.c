#include "io/pet/column-names.h"

#include "base/grid.h"

#include <math.h>
#include <string.h>

#define ENOUGH_PLACES 4
#define NO_HIT (-1)
#define TRUTH_RANK 100

typedef enum {
  LENGTH,
  TIME,
  ANGLE,
  COUNT,
} Dimension;

static const struct {
  const char *word;
  int role;
  Dimension dimension;
} words[] = {
    {"x", MI_X, LENGTH},
    {"y", MI_Y, LENGTH},
    {"z", MI_Z, LENGTH},
    {"r", MI_COLUMN_RADIUS, LENGTH},
    {"rho", MI_COLUMN_RADIUS, LENGTH},
    {"phi", MI_COLUMN_ANGLE, ANGLE},
    {"t", MI_COLUMN_TIME, TIME},
    {"time", MI_COLUMN_TIME, TIME},
    {"tof", MI_COLUMN_TOF, TIME},
    {"b", MI_COLUMN_BACKGROUND, COUNT},
    {"bg", MI_COLUMN_BACKGROUND, COUNT},
    {"bkg", MI_COLUMN_BACKGROUND, COUNT},
    {"background", MI_COLUMN_BACKGROUND, COUNT},
    {"randoms", MI_COLUMN_BACKGROUND, COUNT},
};

static const struct {
  const char *name;
  Dimension dimension;
  double scale;
} units[] = {
    {"mm", LENGTH, 1}, {"cm", LENGTH, 10}, {"m", LENGTH, 1e3}, {"ps", TIME, 1},
    {"ns", TIME, 1e3}, {"s", TIME, 1e12},  {"rad", ANGLE, 1},  {"deg", ANGLE, G_PI / 180},
};

typedef struct {
  int role, hit;
  int rank; // the lowest is preferred
  double scale;
} Name;

static double unit_scale(const char *unit, Dimension dimension) {
  for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
    if (g_str_equal(unit, units[i].name) && units[i].dimension == dimension)
      return units[i].scale;
  return *unit && dimension != COUNT ? NAN : 1;
}

static gboolean parse_name(Name *name, const GRegex *pattern, const char *text) {
  g_autofree char *lower = g_ascii_strdown(text, -1);
  g_autoptr(GMatchInfo) match = NULL;
  if (!g_utf8_validate(lower, -1, NULL) || !g_regex_match(pattern, lower, 0, &match))
    return FALSE;
  g_autofree char *origin = g_match_info_fetch(match, 1), *word = g_match_info_fetch(match, 2);
  g_autofree char *hit = g_match_info_fetch(match, 3), *threshold = g_match_info_fetch(match, 4);
  g_autofree char *unit = g_match_info_fetch(match, 5);
  for (gsize i = 0; i < G_N_ELEMENTS(words); i++)
    if (g_str_equal(word, words[i].word)) {
      *name = (Name){
          .role = words[i].role,
          .hit = hit && *hit ? *hit - '0' : NO_HIT,
          .rank = (g_str_equal(origin, "true_") ? TRUTH_RANK : 0) + (threshold ? *threshold : 0),
          .scale = unit_scale(unit ? unit : "", words[i].dimension),
      };
      return TRUE;
    }
  return FALSE;
}

MiColumnRoles mi_column_roles(const char *const *names) {
  g_autoptr(GRegex) pattern =
      g_regex_new("^(?:a_)?(reco_|first_|true_|)([a-z]+)(?:[_ ]?([012])(?:_([0-9]))?)?"
                  "(?:[_ /\\[(]+([^\\])]+)[\\])]?)?$",
                  0, 0, NULL);
  guint count = g_strv_length((char **)names);
  g_autofree Name *parsed = g_new0(Name, count);
  int first_hit = 1;
  for (guint i = 0; i < count; i++)
    if (!parse_name(parsed + i, pattern, names[i]))
      parsed[i].role = -1;
    else if (parsed[i].hit == 0 && parsed[i].role == MI_Z)
      first_hit = 0;

  MiColumnRoles roles = {0};
  int ranks[MI_N_COLUMN_ROLES][2], unnumbered[MI_N_COLUMN_ROLES] = {0};
  for (int role = 0; role < MI_N_COLUMN_ROLES; role++)
    for (int hit = 0; hit < 2; hit++) {
      roles.of[role][hit].index = -1;
      ranks[role][hit] = G_MAXINT;
    }
  for (guint i = 0; i < count; i++) {
    Name name = parsed[i];
    if (name.role < 0)
      continue;
    // Names without a number go to the two hits in turn, unless numbered ones claim them.
    int hit = name.hit == NO_HIT ? unnumbered[name.role]++ : name.hit - first_hit;
    int rank = name.rank + (name.hit == NO_HIT ? 2 * TRUTH_RANK : 0) +
               (isnan(name.scale) ? 4 * TRUTH_RANK : 0);
    if (hit < 0 || hit > 1)
      continue;
    roles.had_choice |= roles.of[name.role][hit].index >= 0;
    if (rank < ranks[name.role][hit]) {
      ranks[name.role][hit] = rank;
      roles.of[name.role][hit] = (MiColumn){(int)i, name.scale};
    }
  }
  return roles;
}

gboolean mi_columns_name_events(const char *const *names) {
  MiColumnRoles roles = mi_column_roles(names);
  int places = 0;
  for (int role = 0; role <= MI_COLUMN_ANGLE; role++)
    for (int hit = 0; hit < 2; hit++)
      places += role != MI_COLUMN_TIME && roles.of[role][hit].index >= 0;
  return places >= ENOUGH_PLACES;
}
