#include "app/lab/player.h"

#include "app/controls.h"

typedef struct {
  GActionMap *actions;
  GtkStack *stack;
  GtkWidget *content;
  AdwStatusPage *refusal;
  GtkButton *play_button;
  gboolean has_scan;
  guint timer;
  gint64 last_tick;
} MiLabPlayerPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(MiLabPlayer, mi_lab_player, MI_TYPE_LAB_PAGE)

static MiLabPlayerPrivate *private_of(gpointer self) {
  return mi_lab_player_get_instance_private(self);
}

static const MiLabRole *role_of(gpointer self) {
  return &MI_LAB_PLAYER_GET_CLASS(self)->role;
}

static gboolean on_beat(gpointer self) {
  MiLabPlayerPrivate *priv = private_of(self);
  if (!mi_lab_page_is_busy(self)) {
    gint64 before = priv->last_tick;
    priv->last_tick = g_get_monotonic_time();
    role_of(self)->tick(self, (double)(priv->last_tick - before) / G_USEC_PER_SEC);
  }
  return G_SOURCE_CONTINUE;
}

static void set_playing(gpointer self, gboolean playing) {
  MiLabPlayerPrivate *priv = private_of(self);
  g_clear_handle_id(&priv->timer, g_source_remove);
  mi_actions_set_state(priv->actions, "play", g_variant_new_boolean(playing));
  gtk_button_set_label(priv->play_button, playing ? _("Pause") : _("Play"));
  if (!playing)
    return;
  priv->last_tick = g_get_monotonic_time();
  priv->timer =
      g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, role_of(self)->beat, on_beat, self, NULL);
  role_of(self)->tick(self, 0);
}

static void on_play(GSimpleAction *action, GVariant *state, gpointer self) {
  set_playing(self, g_variant_get_boolean(state) && gtk_widget_get_mapped(self));
}

void mi_lab_player_pause(gpointer self) {
  set_playing(self, FALSE);
}

void mi_lab_player_refresh(gpointer self) {
  if (private_of(self)->has_scan && gtk_widget_get_mapped(self))
    role_of(self)->refresh(self);
}

static void refuse(MiLabPage *self, const GError *error) {
  MiLabPlayerPrivate *priv = private_of(self);
  g_autofree char *markup = g_markup_escape_text(error->message, -1);
  adw_status_page_set_description(priv->refusal, markup);
  gtk_stack_set_visible_child(priv->stack, GTK_WIDGET(priv->refusal));
  priv->has_scan = FALSE;
  mi_lab_player_pause(self);
}

static void catch_up(MiLabPlayer *self) {
  MiLabPlayerPrivate *priv = private_of(self);
  MiScan *scan = mi_document_get_scan(mi_lab_page_get_document(self));
  g_autoptr(GError) error = NULL;
  if (!priv->has_scan) {
    role_of(self)->forget(self);
    if (!role_of(self)->take(self, scan, &error)) {
      refuse(MI_LAB_PAGE(self), error);
      return;
    }
  }
  priv->has_scan = TRUE;
  gtk_stack_set_visible_child(priv->stack, priv->content);
  mi_lab_player_refresh(self);
}

static void follow_scan(MiLabPlayer *self) {
  private_of(self)->has_scan = FALSE;
  mi_lab_page_cancel(self);
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    catch_up(self);
  else
    role_of(self)->forget(self);
}

void mi_lab_player_start(gpointer self, GtkButton *play_button) {
  static const GActionEntry play = {"play", NULL, NULL, "false", on_play};
  const MiLabRole *role = role_of(self);
  MiLabPlayerPrivate *priv = private_of(self);
  priv->actions = mi_widget_add_actions(self, role->prefix, role->actions, role->n_actions);
  g_action_map_add_action_entries(priv->actions, &play, 1, self);
  priv->play_button = play_button;

  g_autoptr(GtkWidget) content = priv->content = g_object_ref(adw_bin_get_child(self));
  priv->stack = GTK_STACK(gtk_stack_new());
  priv->refusal = g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", "dialog-information-symbolic",
                               "title", _(role->refusal), NULL);
  adw_bin_set_child(self, GTK_WIDGET(priv->stack));
  gtk_stack_add_child(priv->stack, content);
  gtk_stack_add_child(priv->stack, GTK_WIDGET(priv->refusal));
  MI_FOLLOW(mi_lab_page_get_document(self), "scan-changed", follow_scan, self);
  g_signal_connect_after(self, "map", G_CALLBACK(catch_up), NULL);
  g_signal_connect(self, "unmap", G_CALLBACK(mi_lab_player_pause), NULL);
}

static void mi_lab_player_finalize(GObject *object) {
  role_of(object)->forget(MI_LAB_PLAYER(object));
  g_object_unref(private_of(object)->actions);
  G_OBJECT_CLASS(mi_lab_player_parent_class)->finalize(object);
}

static void mi_lab_player_class_init(MiLabPlayerClass *class) {
  G_OBJECT_CLASS(class)->finalize = mi_lab_player_finalize;
  MI_LAB_PAGE_CLASS(class)->fail = refuse;
}

static void mi_lab_player_init(MiLabPlayer *self) {
}
