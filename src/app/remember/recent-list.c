#include "app/remember/recent-list.h"

#include "app/controls.h"
#include "app/errand.h"
#include "app/remember/preferences.h"
#include "app/remember/recent.h"

#include <string.h>

#define MOST_SHOWN 7

struct _MiRecentList {
  AdwPreferencesGroup parent;
  MiDocument *document;
  GtkListBox *list;
  MiErrand *looking;
};

G_DEFINE_FINAL_TYPE(MiRecentList, mi_recent_list, ADW_TYPE_PREFERENCES_GROUP)

// With the home folder as "~".
static char *describe_folder(const char *path) {
  g_autofree char *folder = g_path_get_dirname(path);
  const char *home = g_get_home_dir();
  gsize length = strlen(home);
  gboolean at_home = g_str_has_prefix(folder, home) && (!folder[length] || folder[length] == '/');
  g_autofree char *shown = g_filename_display_name(folder + (at_home ? length : 0));
  return g_strconcat(at_home ? "~" : "", shown, NULL);
}

static char *describe_fully(const MiRecentFile *file) {
  g_autofree char *path = g_filename_display_name(file->path);
  GString *text = g_string_new(path);
  g_autoptr(GPtrArray) keys = mi_settings_keys(file->companions);
  for (guint i = 0; i < keys->len; i++) {
    g_autofree char *name =
        g_filename_display_basename(mi_settings_lookup(file->companions, keys->pdata[i]));
    g_string_append_printf(text, "\n+ %s", name);
  }
  return g_string_free(text, FALSE);
}

static void set_action(GtkWidget *widget, const char *action, const char *path) {
  gtk_actionable_set_action_target(GTK_ACTIONABLE(widget), "^ay", path);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(widget), action);
}

static GtkWidget *new_row(const MiRecentFile *file) {
  g_autofree char *name = g_filename_display_basename(file->path);
  g_autofree char *folder = describe_folder(file->path), *whole = describe_fully(file);
  GtkWidget *row = mi_link_row_new(name, folder);
  g_object_set(row, "title-lines", 1, "subtitle-lines", 1, "tooltip-text", whole, NULL);
  set_action(row, "win.open-recent", file->path);
  g_autofree char *purpose = g_strdup_printf(_("Take “%s” off this list"), name);
  GtkWidget *forget = mi_icon_button_new(GTK_TYPE_BUTTON, "window-close-symbolic", purpose);
  gtk_widget_add_css_class(forget, "circular");
  set_action(forget, "win.forget-recent", file->path);
  adw_action_row_add_suffix(ADW_ACTION_ROW(row), forget);
  return row;
}

// A network drive can take long to answer.
static gboolean look_for_files(gpointer files, const MiTask *task, GError **error) {
  for (guint i = 0; i < ((GPtrArray *)files)->len; i++) {
    MiRecentFile *file = g_ptr_array_index((GPtrArray *)files, i);
    file->gone = !g_file_test(file->path, G_FILE_TEST_EXISTS);
  }
  return TRUE;
}

// They stay on the list, since their drive may only be unplugged.
static void mark_gone_files(gpointer owner, gpointer job, const GError *error,
                            const GPtrArray *notes) {
  const GPtrArray *files = job;
  GtkListBoxRow *row = NULL;
  for (int i = 0; (row = gtk_list_box_get_row_at_index(MI_RECENT_LIST(owner)->list, i)); i++)
    if (((const MiRecentFile *)files->pdata[i])->gone) {
      adw_action_row_set_subtitle(ADW_ACTION_ROW(row), _("Moved, deleted or on an absent drive"));
      gtk_widget_add_css_class(GTK_WIDGET(row), "gone");
    }
}

static void update(MiRecentList *self) {
  static const MiErrandKind kind = {look_for_files, mark_gone_files, NULL,
                                    (GDestroyNotify)g_ptr_array_unref};
  GPtrArray *files = mi_recent_files();
  mi_list_box_clear(self->list);
  for (guint i = 0; i < MIN(files->len, MOST_SHOWN); i++)
    gtk_list_box_append(self->list, new_row(files->pdata[i]));
  gtk_widget_set_visible(GTK_WIDGET(self), files->len > 0);
  mi_errand_start(&self->looking, &kind, self->document, self, files);
}

static void dispose(GObject *object) {
  MiRecentList *self = MI_RECENT_LIST(object);
  mi_errand_cancel(&self->looking);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_recent_list_parent_class)->dispose(object);
}

static void mi_recent_list_class_init(MiRecentListClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = dispose;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/michelo/Michelo/ui/recent-list.ui");
  gtk_widget_class_bind_template_child(widget_class, MiRecentList, list);
  gtk_widget_class_bind_template_callback(widget_class, update);
}

static void mi_recent_list_init(MiRecentList *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_recent_list_new(MiDocument *document) {
  MiRecentList *self = g_object_new(MI_TYPE_RECENT_LIST, NULL);
  self->document = g_object_ref(document);
  mi_preference_follow(MI_PREFERENCE_RECENT, G_CALLBACK(update), self);
  update(self);
  return GTK_WIDGET(self);
}

static void update_menu(GMenu *menu) {
  g_autoptr(GPtrArray) files = mi_recent_files();
  g_menu_remove_all(menu);
  for (guint i = 0; i < files->len; i++) {
    const MiRecentFile *file = files->pdata[i];
    g_autofree char *name = g_filename_display_basename(file->path);
    mi_menu_append(menu, name, "win.open-recent", g_variant_new_bytestring(file->path));
  }
}

void mi_recent_fill_menu(GMenu *menu) {
  mi_preference_follow(MI_PREFERENCE_RECENT, G_CALLBACK(update_menu), menu);
  update_menu(menu);
}
