// A laboratory page that follows the document's scan, and can be played. Where it cannot use the
// scan, it says why instead.
#pragma once

#include "app/lab/page.h"

#define MI_TYPE_LAB_PLAYER (mi_lab_player_get_type())
G_DECLARE_DERIVABLE_TYPE(MiLabPlayer, mi_lab_player, MI, LAB_PLAYER, MiLabPage)

typedef struct {
  const char *prefix; // of its actions, to which "play" is added
  const GActionEntry *actions;
  guint n_actions;
  const char *refusal; // the title over the reason; marked with N_()
  guint beat;          // milliseconds between ticks

  // Lets go of the scan.
  void (*forget)(MiLabPlayer *self);
  // Takes up `scan`, which may be NULL. Only a page on show is asked to.
  gboolean (*take)(MiLabPlayer *self, MiScan *scan, GError **error);
  // Submits a job for what is to be shown now.
  void (*refresh)(MiLabPlayer *self);
  // While it plays and is not busy. `seconds` is 0 as it starts, and then the time since the last.
  void (*tick)(MiLabPlayer *self, double seconds);
} MiLabRole;

struct _MiLabPlayerClass {
  MiLabPageClass parent_class;
  MiLabRole role;
};

// Once the page is built. The label of `play_button` follows the state.
void mi_lab_player_start(gpointer self, GtkButton *play_button);
// Calls the role's refresh, if the page is on show with a scan.
void mi_lab_player_refresh(gpointer self);
void mi_lab_player_pause(gpointer self);
