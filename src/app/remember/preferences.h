// What is remembered from one launch to the next: the keys of data/*.gschema.xml.
// Where no schema can be had at all, nothing is remembered and the window still works.
#pragma once

#include <gio/gio.h>

typedef enum {
  MI_PREFERENCE_WIDTH,
  MI_PREFERENCE_HEIGHT,
  MI_PREFERENCE_MAXIMIZED,
  MI_PREFERENCE_SIDEBAR,
  MI_PREFERENCE_CONVERGENCE,
  MI_PREFERENCE_UNFOLDED,
  MI_PREFERENCE_SINOGRAM_WIDTH,
  MI_PREFERENCE_SINOGRAM_HEIGHT,
  MI_PREFERENCE_FOLDER,
  MI_PREFERENCE_RECENT,
  MI_N_PREFERENCES,
} MiPreference;

// The schema's limit on the width and the height.
#define MI_PREFERENCE_LARGEST_SIZE 16384

// As g_variant_get(). Without a schema, the outputs are left as they are.
void mi_preference_get(MiPreference preference, const char *format, ...);
// As g_variant_new().
void mi_preference_set(MiPreference preference, const char *format, ...);
// Whether it has ever been set.
gboolean mi_preference_is_set(MiPreference preference);

// Sets the property now, and remembers its changes.
void mi_preference_bind(MiPreference preference, gpointer object, const char *property);
// Calls `handler (object)` at each change, for as long as `object` lives.
void mi_preference_follow(MiPreference preference, GCallback handler, gpointer object);

// Changes are stored a moment after they are made. This stores them at once.
void mi_preferences_flush(void);
